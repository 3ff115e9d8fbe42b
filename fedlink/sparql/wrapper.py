"""Reads what a configured SPARQLWrapper knows about its endpoint."""

from urllib.parse import urlencode, urlsplit

from SPARQLWrapper import SPARQLWrapper

from fedlink.config import Config, EndpointSettings
from fedlink.sparql.logins import Login

# These say what we send and can read, so they are not the caller's to choose.
_OUR_HEADERS = ("accept", "accept-encoding", "content-type", "content-length", "user-agent")


def read_wrapper(
    wrapper: SPARQLWrapper, config: Config
) -> tuple[EndpointSettings, Login | None, dict[str, str]]:
    settings = config.endpoint(wrapper.endpoint)
    changes: dict[str, object] = {}
    if wrapper.parameters:
        parts = urlsplit(settings.url)
        query = "&".join(filter(None, (parts.query, urlencode(wrapper.parameters, doseq=True))))
        changes["url"] = parts._replace(query=query).geturl()
    if graphs := wrapper.parameters.get("default-graph-uri"):
        changes["graph"] = graphs[0] if len(graphs) == 1 else ""
    if wrapper.timeout:
        changes["timeout"] = float(wrapper.timeout)
    login = Login(wrapper.http_auth.lower(), wrapper.user, wrapper.passwd or "") if wrapper.user else None
    headers = {
        name: value for name, value in wrapper.customHttpHeaders.items() if name.lower() not in _OUR_HEADERS
    }
    return settings.model_copy(update=changes), login, headers
