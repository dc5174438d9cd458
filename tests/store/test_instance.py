import pytest

from quizdsp.store.database import StorageError
from quizdsp.store.instance import DATABASE_FILE, SECRET_KEY_FILE, open_existing_instance, open_instance


def opened(folder):
    instance = open_instance(folder)
    instance.database.close()
    return instance


def test_an_instance_makes_itself_and_keeps_its_private_key(tmp_path):
    folder = tmp_path / "odd? 100% name" / "instance"
    first = opened(folder)
    assert opened(folder).secret_key == first.secret_key != opened(tmp_path / "other").secret_key
    for name in (SECRET_KEY_FILE, DATABASE_FILE):
        assert (folder / name).stat().st_mode & 0o077 == 0
        assert (folder / name).stat().st_size > 0


def test_the_environment_may_name_the_database_and_the_key(tmp_path, monkeypatch):
    monkeypatch.setenv("QUIZDSP_DATABASE_URL", f"sqlite:///{tmp_path}/elsewhere.db")
    monkeypatch.setenv("QUIZDSP_SECRET_KEY", "k" * 40)
    assert opened(tmp_path / "instance").secret_key == "k" * 40
    assert (tmp_path / "elsewhere.db").exists()
    assert list((tmp_path / "instance").iterdir()) == []


@pytest.mark.parametrize(
    ("file", "folder", "cause"),
    [
        ("taken", "taken", "it is a file"),
        ("taken", "taken/inside", "Cannot write to the instance folder"),
        (DATABASE_FILE, ".", "not a database"),
        (SECRET_KEY_FILE, ".", "at least 32 characters"),
    ],
)
def test_an_unusable_folder_gets_a_one_line_cause(tmp_path, file, folder, cause):
    (tmp_path / file).write_text("something else")
    with pytest.raises(StorageError, match=cause) as caught:
        open_instance(tmp_path / folder)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("url", ["nonsense", "mysql://user:hunter2@localhost/quiz", "sqlite://"])
def test_an_unusable_url_is_explained_without_repeating_it(tmp_path, url):
    with pytest.raises(StorageError, match="must look like") as caught:
        open_instance(tmp_path, database_url=url)
    assert "hunter2" not in str(caught.value)


def test_a_mistyped_folder_is_not_made_into_an_instance(tmp_path):
    with pytest.raises(StorageError, match="no quizdsp database"):
        open_existing_instance(tmp_path / "typo")
    assert list(tmp_path.iterdir()) == []


def test_an_old_sqlite_is_refused_at_the_start_with_the_cure(tmp_path, monkeypatch):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 34, 1))
    with pytest.raises(StorageError, match=r"has SQLite 3\.34\.1, and quizdsp needs 3\.35.*PostgreSQL"):
        open_instance(tmp_path)
