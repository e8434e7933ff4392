from pathlib import Path

import pytest

from hibp_verify._files import read_json, write_file


def test_an_interrupted_write_keeps_the_old_file(tmp_path, monkeypatch):
    target = tmp_path / "report.json"
    target.write_text("old")

    def half_written(path, content):
        path.write_text("ne")
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "write_bytes", half_written)
    with pytest.raises(KeyboardInterrupt):
        write_file(target, "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report.json", "old")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_byte_order_marks(tmp_path, encoding):
    (tmp_path / "a.json").write_text('["α"]', encoding)
    assert read_json(tmp_path / "a.json", 100) == ["α"]


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"[1" + b",1" * 99 + b"]", "limit"), (b"{", "not valid JSON"), (b"\xe9", "UTF-8")],
)
def test_unreadable_files(tmp_path, content, message):
    (tmp_path / "a.json").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        read_json(tmp_path / "a.json", 100)
