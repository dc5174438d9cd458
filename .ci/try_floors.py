"""Install the lowest release of each dependency that pyproject.toml allows, and run a few tests of each."""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
TEST_TOOLS = ["lti1p3platform", "pytest"]
# Between them, these pass through every dependency.
TESTS = [
    "authoring/isolation/test_algebra.py::test_sympy_does_exact_algebra",
    "cli/test_bank_commands.py::test_generated_keys_score_full_marks",
    "cli/test_export.py::test_pdf_writes_the_set_and_never_loses_printed_versions",
    "cli/test_serve.py::test_behind_a_proxy_the_log_holds_no_secret",
    "courses/study/test_mastery.py::test_a_formula_leaves_the_page_to_revise_once_mastered",
    "courses/planning/test_reopening_a_class.py",
    "exchange/paper/test_fonts.py::test_a_character_that_no_font_has_is_named",
    "exchange/scans/test_reading.py::test_clean_scans_need_nobody",
    "exchange/tables/test_formats.py",
    "exchange/tables/test_reading.py::test_a_workbook_gives_the_text_that_was_typed",
    "exchange/test_openid.py",
    "figures/test_pictures.py::test_a_phones_photo_is_turned_upright_and_loses_its_metadata",
    "web/api/test_document.py",
    "web/lti/test_launches.py::test_a_faulty_token_is_refused_with_its_cause",
    "web/serving/test_framework.py",
    "web/serving/test_shortcut.py::test_an_ordinary_save_and_the_time_never_reach_flask",
]


def floors() -> list[str]:
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [
        each for name, extra in project["optional-dependencies"].items() if name != "dev" for each in extra
    ]
    required = [each for each in project["dependencies"] + extras if not each.startswith("quizdsp")]
    return [re.sub(r">=([^,]+).*", r"==\1", each) for each in required]


def try_in(folder: Path) -> None:
    venv.create(folder)
    python = folder / "bin/python"
    install = ["install", "-q", "--no-compile", "--only-binary", ":all:", *floors(), *TEST_TOOLS]
    subprocess.run([sys.executable, "-m", "pip", "--python", python, *install], check=True)
    command = [python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *(f"tests/{test}" for test in TESTS)]
    subprocess.run(command, cwd=CHECKOUT, env=os.environ | {"PYTHONPATH": str(CHECKOUT)}, check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        try_in(Path(name))
