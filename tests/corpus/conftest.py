import pytest


@pytest.fixture
def lay(tmp_path):
    """Readers open no audio, so empty files will do for it."""

    def lay(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path

    return lay
