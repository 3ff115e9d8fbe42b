"""Settings: the shipped presets, with the user's `endpoints.toml` laid over them."""

from fedlink.config.loading import load_config
from fedlink.config.settings import CacheSettings, Config, EndpointSettings, LinksetSettings

__all__ = ["CacheSettings", "Config", "EndpointSettings", "LinksetSettings", "load_config"]
