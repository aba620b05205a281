"""The installed version."""

from importlib.metadata import PackageNotFoundError, version


def name_and_version() -> str:
    try:
        return f"asr-factory {version('asr-factory')}"
    except PackageNotFoundError:
        return "asr-factory (not installed)"
