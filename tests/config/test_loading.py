import pytest

from fedlink.config import load_config
from fedlink.config.settings import TEXT_SEARCHES
from fedlink.core.errors import SettingsError
from fedlink.sparql import dialects

MINE = '# Bücherei\ncontact = "me@example.org"\n[endpoints.mine]\nurl = "https://example.org/sparql"\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def load(folder):
    def load(content):
        (folder / "endpoints.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_config()

    return load


def test_every_preset_is_complete_and_polite():
    presets = load_config().endpoints
    assert set(presets) == {"dbpedia", "freebase", "wikidata", "dblp", "gnd", "yago", "getty"}
    for preset in presets.values():
        assert preset.url.startswith("https://")
        assert preset.label_properties and preset.noise_properties and preset.languages
        assert 0 < preset.default_limit <= 1000
        assert preset.concurrency <= 4 and preset.requests_per_second <= 5


def test_wikidata_has_mul_labels_its_own_class_property_and_no_statements():
    wikidata = load_config().endpoint("Wikidata")
    assert wikidata.type_property == "http://www.wikidata.org/prop/direct/P31"
    assert "mul" in wikidata.languages
    assert "http://www.wikidata.org/prop/P*" in wikidata.noise_properties
    assert wikidata.concurrency == 1


def test_every_dialect_can_be_set_by_hand():
    assert set(TEXT_SEARCHES) == {"auto", "none", dialects.ENTITY_SEARCH, *dialects.TEXT_SEARCHES}


def test_a_presets_address_gets_the_presets_manners():
    config = load_config()
    assert config.endpoint("https://query.wikidata.org/sparql") == config.endpoint("wikidata")
    assert config.endpoint(" https://example.org/q ").name == "example.org"


def test_a_mirror_keeps_what_is_true_of_the_data_but_not_of_the_server(load):
    preset = load_config().endpoint("dbpedia")
    config = load(
        '[endpoints.dbpedia]\nurl = "http://127.0.0.1:1/"\ngraph = ""\n'
        '[endpoints.wikidata]\nurl = "http://localhost:2/"\n'
        '[endpoints.freebase]\nurl = "https://example.org/"\n'
    )
    mirror = config.endpoint("dbpedia")
    assert (mirror.label_properties, mirror.default_limit) == (preset.label_properties, preset.default_limit)
    assert (mirror.graph, mirror.engine, mirror.row_cap, mirror.requests_per_second) == (
        "",
        "auto",
        None,
        None,
    )
    assert (config.endpoint("wikidata").search_url, config.endpoint("wikidata").text_search) == ("", "auto")
    assert config.endpoint("freebase").requests_per_second == 2


def test_names_are_expanded_with_the_users_prefixes(load):
    config = load(
        'property_pairs = [["ex:a", "^ex:b foaf:name"]]\n[prefixes]\nex = "http://example.org/"\n'
        '[endpoints.gnd]\nlabel_properties = "ex:name"\nlanguages = ["pt-BR"]\n'
    )
    assert config.property_pairs == (
        ("http://example.org/a", "^http://example.org/b http://xmlns.com/foaf/0.1/name"),
    )
    assert config.endpoint("gnd").label_properties == ("http://example.org/name",)
    assert config.endpoint("gnd").languages == ("pt-br",)
    assert [config.expand(name) for name in ("ex:C", "<x:y>", "urn:a")] == [
        "http://example.org/C",
        "x:y",
        "urn:a",
    ]


def test_a_template_is_found_beside_the_settings_file(folder):
    (folder / "sub").mkdir()
    (folder / "sub/own.rq").touch()
    (folder / "sub/my.toml").write_text('[endpoints.gnd.templates]\nrow_cap = "own.rq"')
    assert load_config(folder / "sub/my.toml").endpoint("gnd").templates == {"row_cap": folder / "sub/own.rq"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(load, encoding, newline):
    assert load(MINE.replace("\n", newline).encode(encoding)) == load(MINE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MINE.encode("cp1252"), "line 1.*Save the file as UTF-8"),
        ("contact = “me”", "typographic quotes"),
        ('contact\xa0= "me"', "non-breaking space"),
        (f"```toml\n{MINE}```", "Delete the ``` lines"),
        (MINE + 'row_cap = "1,000"', "whole number, without quotes"),
        ("contact = me", "needs quotes"),
        (MINE + 'templates.row_cap = "C:\\queries"', "backslashes"),
        (MINE + "timeout = 1,5", "decimal point"),
        (MINE + 'templates.rowcap = "x.rq"', "Did you mean 'row_cap'"),
        (MINE + 'contact = "x"', "top of the file"),
        (MINE + 'login = "digest"', "needs both user_env and password_env"),
        (MINE + 'engine = "virtouso"', "Did you mean 'virtuoso'"),
        ('[dbpedia]\ngraph = ""', r"\[endpoints.dbpedia\]"),
        ('[endpoints.dbpedai]\ngraph = ""', "needs url.*Did you mean 'dbpedia'"),
        ('[endpoints]\nmine = "https://example.org/"', r"headed \[endpoints.mine\]"),
        ("endpoints = 1\nprefixes = 2", "should be a table"),
        ('[endpoints.a]\nurl = "example.org/sparql"', "not an address"),
        ("version = 2\nnew_key = 1", "Upgrade fedlink"),
    ],
)
def test_a_broken_file_gets_its_remedy(load, content, message):
    with pytest.raises(SettingsError, match=message):
        load(content)


def test_all_problems_are_reported_at_once(load):
    with pytest.raises(SettingsError) as raised:
        load(MINE + 'timout = 5\nconcurrency = 0\nlanguages = ["English"]\ntype_property = "rfd:type"')
    assert len(str(raised.value).splitlines()) == 5
    assert "Did you mean 'timeout'" in str(raised.value)


@pytest.mark.parametrize(
    "line", ['password = "s3cret"', 'token_env = "s3cret!"', 'search_url = "https://me:s3cret@example.org/"']
)
def test_a_secret_in_the_file_is_refused_without_being_repeated(load, line):
    with pytest.raises(SettingsError, match="environment variable") as raised:
        load(MINE + line)
    assert "s3cret" not in str(raised.value)


def test_mistyped_names_and_paths_are_explained(folder):
    with pytest.raises(SettingsError, match="Did you mean 'dbpedia'"):
        load_config().endpoint("dbpeda")
    with pytest.raises(SettingsError, match="neither a full IRI nor a prefixed name"):
        load_config().expand("Person")
    with pytest.raises(SettingsError, match="Cannot read"):
        load_config(folder / "missing.toml")
