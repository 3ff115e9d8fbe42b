"""Label entities by the labelled ones that are most like them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Unpack

from fedlink.alignment.column_uses import require_table
from fedlink.api.options import ClassifyOptions, Data, checked, named_paths
from fedlink.api.paths import check_outputs
from fedlink.api.sources import chosen_entities, expanded, file_options, session_for
from fedlink.core.errors import EndpointError, InputError, SettingsError
from fedlink.core.progress import silent
from fedlink.core.terms import Iri
from fedlink.datasets.dataset import Dataset
from fedlink.datasets.opening import open_dataset
from fedlink.labels.grades import graded_chains, parse_scale
from fedlink.labels.inputs import Inputs, label_rows, similarity_rows, some_of
from fedlink.labels.spellings import in_one_spelling
from fedlink.methods.published.classifier.case_base import Classifier, Prediction
from fedlink.methods.published.classifier.chains import read_leaves
from fedlink.methods.published.classifier.data_similarity import DataSimilarity
from fedlink.methods.published.classifier.validation import Validation, held_out, scored
from fedlink.methods.published.classifier.weighted_similarity import WeightedSimilarity
from fedlink.outputs import predictions as output

# As in the chapter.
_ALPHA = 0.5


@dataclass(frozen=True)
class Classification:
    """A prediction for each entity that had no label. With any `failures`, the result is incomplete."""

    name: str
    predictions: Sequence[Prediction] = field(repr=False)
    labelled: Mapping[Iri, str] = field(repr=False)
    validation: Validation | None = field(repr=False)
    notices: Sequence[str]
    failures: Mapping[str, str]
    _inputs: Sequence[object] = field(repr=False)

    def __iter__(self) -> Iterator[Prediction]:
        return iter(self.predictions)

    def __len__(self) -> int:
        return len(self.predictions)

    def write(self, path: str | Path) -> None:
        """Write the predictions to a .csv or .tsv file."""
        check_label_outputs([Path(path)], self._inputs)
        output.write(self.predictions, Path(path))


def check_label_outputs(paths: Sequence[Path], inputs: Iterable[object]) -> None:
    check_outputs([], inputs, tables=paths)
    for path in paths:
        output.delimiter_for(path)


def classify(source: Data, **options: Unpack[ClassifyOptions]) -> Classification:
    """Label the entities of `source` that have no label, by the labelled ones that are most like them.

    The options are those of `fedlink classify`. Give either `labels` or `property`.
    """
    options = checked(options, ClassifyOptions)
    _refuse_conflicts(options)
    scales = {name: parse_scale(name, text) for name, text in (options.get("grades") or {}).items()}
    notices: list[str] = []
    # The user's files are read first, so that a fault in them costs no request.
    encoding = options.get("encoding")
    listed = label_rows(file, encoding, notices) if (file := options.get("labels")) else None
    given = similarity_rows(file, encoding, notices) if (file := options.get("similarities")) else None
    with session_for(options) as session:
        config, files = session.config, file_options(options)
        dataset = open_dataset(source, session, files)
        require_table(files.columns, [dataset])
        entities, remarks = chosen_entities(dataset, config, options)
        notices += remarks
        inputs, hidden = Inputs(dataset, files, config, notices), set[Iri]()
        if listed:
            labels = {entity: set[str]() for entity in entities} | inputs.labels_in(listed)
        else:
            cls = expanded(options.get("source_class"), config)
            step = inputs.step_called(str(options["property"]), inputs.own_steps(entities), "--property")
            labels, hidden = inputs.labels_under(step, entities, cls), inputs.saying_the_same(step)
        labels = in_one_spelling(labels, notices)
        if several := {entity for entity, its in labels.items() if len(its) > 1}:
            notices.append(f"{len(several):,} with several labels were left out: {some_of(several)}.")
        labelled = {entity: min(its) for entity, its in sorted(labels.items()) if len(its) == 1}
        _check_labels(labelled, several, dataset, options)
        numbers, leaves = read_leaves(dataset, sorted(labels.keys() - several), options["depth"], hidden)
        labelled = {entity: label for entity, label in labelled.items() if entity in numbers}
        _check_labels(labelled, several, dataset, options)
        if not leaves and not given:
            raise InputError(
                f"{dataset.name} says nothing of these entities but their labels.",
                "Add other columns or properties, or give --similarities.",
            )
        measure = DataSimilarity if options["similarity"] == "song" else WeightedSimilarity
        classifier = Classifier(
            numbers,
            measure(graded_chains(leaves, scales, inputs), len(numbers)),
            options["vote"],
            inputs.similarities_in(given, numbers) if given else None,
            _ALPHA if (alpha := options.get("alpha")) is None else alpha,
        )
    unlabelled = sorted(numbers.keys() - labelled.keys())
    predictions = _gathered(classifier.predict(unlabelled, labelled), "Labelling", len(unlabelled), options)
    validation = None
    if folds := options.get("folds"):
        tried = held_out(classifier, labelled, folds, options["seed"])
        validation = scored(_gathered(tried, "Cross-validating", len(labelled), options), labelled)
    elif not unlabelled and not dataset.endpoint.failures:
        notices.append("Every entity has a label already. To see how well they predict, use --folds 10.")
    return Classification(
        dataset.name,
        predictions,
        labelled,
        validation,
        tuple(dict.fromkeys([*dataset.notices, *notices])),
        dict(dataset.endpoint.failures),
        [source, *named_paths(options, ClassifyOptions)],
    )


def _refuse_conflicts(options: ClassifyOptions) -> None:
    if bool(options.get("labels")) == bool(options.get("property")):
        raise SettingsError(
            "The known labels must come from one place.",
            "Give either --labels FILE, or --property with the column or property that holds them.",
        )
    for name in ("labels", "similarities"):
        if not isinstance(value := options.get(name, ""), str | Path):
            raise SettingsError(f"The option {name} must name a file, not be a {type(value).__name__}.")
    if options.get("alpha") is not None and not options.get("similarities"):
        raise SettingsError(
            "--alpha weighs the data against other similarities, and there are none.",
            "Add --similarities FILE, or leave it out.",
        )


def _check_labels(
    labelled: Mapping[Iri, str], several: Collection[Iri], dataset: Dataset, options: ClassifyOptions
) -> None:
    distinct, folds = set(labelled.values()), options.get("folds") or 0
    if (len(distinct) < 2 or folds > len(labelled)) and (failures := dataset.endpoint.failures):
        raise EndpointError(
            f"Too few labelled entities could be fetched from {dataset.name}: {failures[min(failures)]}",
            "Run the same command again to ask for only what is missing.",
        )
    if len(distinct) < 2:
        place = f"under {options['property']}" if "property" in options else f"in {options['labels']}"
        raise InputError(
            (
                f"The only label {place} is {min(distinct)!r}."
                if distinct
                else f"No entity has one label {place}."
            )
            + f" {len(several):,} with several were left out." * bool(several),
            "The entities that you select must include examples of two labels or more.",
        )
    if folds > len(labelled):
        raise SettingsError(
            f"{len(labelled):,} labelled entities cannot fill {folds:,} folds.",
            f"Give --folds {len(labelled)} or fewer.",
        )


def _gathered(
    predictions: Iterable[Prediction], stage: str, total: int, options: ClassifyOptions
) -> list[Prediction]:
    progress, done = options.get("progress") or silent, []
    for prediction in predictions:
        done.append(prediction)
        progress(stage, len(done), total)
    return done
