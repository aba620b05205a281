"""Names that carry a language, such as `fr:a`. A seed's phones may have one; so have its pool's words."""


def tagged(language: str, name: str) -> str:
    return f"{language}:{name}"


def tag_of(name: str) -> str:
    """Empty for a name without one."""
    return name.partition(":")[0] if ":" in name else ""


def sound_of(name: str) -> str:
    return name.partition(":")[2] or name
