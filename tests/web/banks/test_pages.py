"""The bank's pages through their forms, as a browser without JavaScript uses them."""

import io
import re
import zipfile
from html import unescape

import pytest
from click.testing import CliRunner

from quizdsp.authoring import catalog
from quizdsp.authoring.isolation.sandbox import BusyError
from quizdsp.cli import main
from quizdsp.courses.banks import drafts, previews, sharing
from quizdsp.courses.planning import templates
from quizdsp.exchange import files, jobs
from quizdsp.exchange.banks import transfer
from tests.authoring.sources import part, source
from tests.courses.banks.stock import stock
from tests.courses.classroom import DOUBLE, WRONG_KEY

BUILT_IN = "z/partial-fractions"
SMALL = DOUBLE.replace("@{ stem([a, x]) }", "").replace("100003, 499999", "21, 21")
pytestmark = pytest.mark.usefixtures("sqlite_only")


@pytest.fixture
def teacher(room, client_for):
    return client_for(room.instructor)


@pytest.fixture
def bank(room):
    return f"/courses/{room.course.id}/bank"


def words(html):
    return " ".join(unescape(re.sub(r"<[^>]+>", "", html)).split())


def form_of(response):
    hidden = dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', response.text))
    return hidden | {
        "source": unescape(re.search(r"<textarea[^>]*>\n(.*)</textarea>", response.text, re.S)[1])
    }


def draft_sources(room):
    return [draft.source for draft in drafts.of_user(room.session, room.instructor, room.course.id)]


def test_the_list_shows_a_typeset_sample_of_each_match_when_asked(room, teacher, bank):
    stock(room.session, room.course, "week-1/double", SMALL)
    page = teacher.get(f"{bank}/?topic=week-1&difficulty=1&search=pair").text
    assert "1 question" in words(page)
    assert "<mn>21</mn>" not in page
    with_samples = unescape(re.search(r'href="([^"]+)">Show samples', page)[1])
    assert "<mn>21</mn>" in teacher.get(with_samples).text
    assert "No question matches" in teacher.get(f"{bank}/?topic=week-1&difficulty=2").text
    assert "Previous" in teacher.get(f"{bank}/?page=9999").text


def test_write_try_and_publish(room, teacher, bank):
    form = form_of(teacher.get(f"{bank}/new"))
    assert draft_sources(room) == []
    tried = teacher.post(f"{bank}/editor", data=form | {"source": SMALL, "do": "preview", "answer-x": "10.5"})
    assert "Incorrect. That is half of it." in words(tried.text)
    assert "Drawn values a 21" in words(tried.text)
    assert form_of(tried)["seed"] == form["seed"]
    rerolled = teacher.post(f"{bank}/editor", data=form_of(tried) | {"do": "reroll"})
    assert form_of(rerolled)["seed"] != form["seed"]
    assert draft_sources(room) == [SMALL]
    done = teacher.post(f"{bank}/editor", data=form_of(rerolled) | {"do": "publish"}, follow_redirects=True)
    assert "Published as version 1" in done.text
    assert "the self-test remarked" in done.text
    assert templates.resolve(room.session, room.course.id, "doubling").source == SMALL
    assert draft_sources(room) == []


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (SMALL.replace("2 * a", "2 * b"), "", "Line 13: Unknown name 'b'"),
        (SMALL, "../x", "An id has up to"),
        (SMALL + "#" * 100_000, "", "at most 100,000 characters"),
    ],
    ids=["fault", "id", "length"],
)
def test_a_refused_text_is_shown_again_and_kept(room, teacher, bank, text, name, cause):
    refused = teacher.post(f"{bank}/editor", data={"source": text, "name": name, "do": "publish"})
    assert refused.status_code == 400
    assert cause in words(refused.text)
    assert [form_of(refused)["source"]] == draft_sources(room) == [text]


def test_a_colleagues_version_is_shown_before_it_can_be_replaced(room, teacher, bank):
    stock(room.session, room.course, "mine", DOUBLE)
    form = form_of(teacher.get(f"{bank}/edit?template=mine")) | {"source": SMALL}
    stock(room.session, room.course, "mine", WRONG_KEY)
    warned = teacher.post(f"{bank}/editor", data=form | {"do": "publish"})
    assert '<ins>answer = "3 * a"</ins>' in unescape(warned.text)
    assert 'name="over" value="2"' in warned.text
    teacher.post(f"{bank}/editor", data=form_of(warned) | {"over": "2"})
    assert '<del>answer = "3 * a"</del>' in unescape(
        teacher.get(f"{bank}/version?template=mine&number=3").text
    )
    restoring = form_of(teacher.get(f"{bank}/edit?template=mine&number=1"))
    assert (restoring["source"], restoring["base"]) == (DOUBLE, "3")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (source(part(answer="sum(sum(a for a in range(999)) for b in range(999))")), "500,000 steps"),
        (source(part(answer="9^9^9^9")), "too large"),
        (source(part(answer="len(range(10^9))")), "4,096 items"),
        (source(top="require = ['a > 9']", draw="a = 'integer(1, 9)'"), "No draw meets the conditions"),
        (source(prompt="\n@for k in range(4000)\n" + "word " * 20 + "\n@end\n"), "50,000 characters"),
        (source(prompt="\n@for k in range(13)\n@{stem([k, 1])}\n@end\n"), "12 figures"),
        (source(*(part(f"p{k}") for k in range(21))), "1 to 20"),
        (source(part(answer="open('a.toml')")), "Unknown function"),
        (source(part(answer="pi.real")), "no attributes"),
        ("a = " + "[" * 5000, "nests too deeply"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_mistake_past_a_limit_is_explained_in_the_preview(teacher, bank, text, cause):
    reply = teacher.post(f"{bank}/preview", json={"source": text}).json
    assert cause in words(reply["findings"])
    assert reply["trial"] is None


def test_an_authors_text_stays_text_on_every_page(room, teacher, bank):
    tag = "</textarea><blink>{{ 7 * 7 }}"
    text = f'topic = "{tag}"' + SMALL.replace("Doubling", tag).replace("halved", tag)
    text = text.replace("Double", rf"{tag} $\text{{<blink>}}$").replace("Think", tag)
    text = text.replace("[[part]]", f"[let]\nword = \"'{tag}'\"\n[[part]]\nunit = '<blink>'")
    for version in (SMALL, text):
        stock(room.session, room.course, "mine", version)
    teacher.post(f"{bank}/drafts", json={"source": text, "name": tag})
    pages = [
        teacher.get(f"{bank}/{path}").text
        for path in ("?origin=own", "question?template=mine", "version?template=mine", "edit?template=mine")
    ]
    pages += [teacher.post(f"{bank}/preview", json={"source": text, "answer-x": tag}).json["trial"]]
    pages += [teacher.post(f"{bank}/preview", json={"source": tag}).json["findings"]]
    for page in pages:
        assert "&lt;blink&gt;{{ 7 * 7 }}" in page
        assert "<blink" not in page


def test_a_busy_server_asks_the_page_to_try_again(teacher, bank, monkeypatch):
    def busy(_):
        raise BusyError("Another question is being checked.")

    monkeypatch.setattr(previews._previews, "run", busy)
    assert teacher.post(f"{bank}/preview", json={"source": SMALL}).json["retry"]
    assert " data-retry" in teacher.get(f"{bank}/new").text


@pytest.mark.parametrize("body", [[], {"source": 1}, {"name": "no source"}])
def test_a_malformed_save_is_refused(teacher, bank, body):
    assert teacher.post(f"{bank}/drafts", json=body).status_code == 400


def test_another_courses_question_opens_only_once_shared(room, teacher, bank):
    other = room.build.course()
    stock(room.session, other, "theirs", SMALL)
    paths = [f"{bank}/{page}?template=theirs&lender={other.id}" for page in ("question", "edit")]
    assert [teacher.get(path).status_code for path in paths] == [404, 404]
    sharing.share(room.session, room.instructor, other, sharing.Audience(everyone=True))
    assert [teacher.get(path).status_code for path in paths] == [200, 200]
    taken = teacher.post(f"{bank}/sharing/take", data={"lender": other.id}, follow_redirects=True)
    assert "Copied 1 question" in taken.text
    teacher.post(f"{bank}/sharing/", data={"everyone": "on"})
    assert sharing.lenders(room.session, other.id) == [room.course]


def test_statistics_lead_to_the_editor_and_on_to_a_regrade(room, teacher, bank):
    quiz = room.quiz("homework", [BUILT_IN])
    room.sit(quiz)
    manage = f"/courses/{room.course.id}/manage/quizzes/{quiz.id}"
    page = teacher.get(f"{manage}/insight/question?template={BUILT_IN}").text
    form = form_of(teacher.get(re.search(r'href="([^"]+)"[^>]*>Edit<', page)[1]))
    assert (form["name"], form["base"], form["source"]) == (
        BUILT_IN,
        "0",
        catalog.load_builtin(BUILT_IN).source,
    )
    stock(room.session, room.course, BUILT_IN, form["source"] + "# Corrected\n")
    assert f'href="{manage}/regrade/"' in teacher.get(f"{bank}/question?template={BUILT_IN}").text
    assert "Use the corrected version" in teacher.get(f"{manage}/regrade/").text


def test_own_templates_serve_quizzes_students_and_exports(room, teacher, client_for):
    stock(room.session, room.course, "woche-1/größe", 'covers = ["no/such-formula"]' + SMALL)
    quiz = room.quiz("homework", ["t/a"])
    course = f"/courses/{room.course.id}"
    pick = f"{course}/manage/quizzes/{quiz.id}/questions/add"
    assert 'value="woche-1/größe"' in teacher.get(pick).text
    teacher.post(pick, data={"topic": "woche-1", "topic_count": 1, "topic_points": 1})
    room.session.expire_all()
    room.sit(quiz, 2, 2)
    assert room.mark(quiz) == 1
    assert "woche-1" in teacher.get(f"{course}/insight").text
    assert client_for(room.student).get("/practice/mastery", follow_redirects=True).status_code == 200
    for what in (quiz, "woche-1"):
        job = jobs.request_bank(room.session, room.instructor, room.course, what, "moodle", 1)
        room.run_jobs()
        assert re.search(r"Double\W+21", files.outputs_of(room.session, job.id)[0].data.decode())


def upload(room, teacher, bank, contents):
    sent = teacher.post(
        f"{bank}/files/", data={"folder": [(io.BytesIO(data), path) for path, data in contents]}
    )
    room.run_jobs()
    return words(teacher.get(sent.location).text)


def test_a_folder_goes_in_and_the_same_files_come_out(room, teacher, bank, tmp_path, monkeypatch):
    text = SMALL.replace("Double", "Double Ω")
    stock(room.session, room.course, "z/old", DOUBLE)
    shown = upload(
        room,
        teacher,
        bank,
        [
            ("bank/Week 1/Notepad.toml", text.replace("\n", "\r\n").encode("utf-16")),
            ("bank/z/old.toml", text.encode("utf-8-sig")),
            ("bank/broken.toml", b"title = 'Mine'\nprompt = "),
            ("bank/legacy.toml", "title = '45°'".encode("cp1252")),
        ],
    )
    assert "New week-1/notepad New version z/old" in shown
    assert "Kept as a draft broken.toml line 2: This is not valid TOML" in shown
    assert "Not imported legacy.toml line 1: The byte 0xB0" in shown
    assert draft_sources(room) == ["title = 'Mine'\nprompt = "]
    exported = teacher.get(f"{bank}/files/export").data
    with zipfile.ZipFile(io.BytesIO(exported)) as archive:
        assert {name: archive.read(name).decode() for name in archive.namelist()} == dict.fromkeys(
            ["week-1/notepad.toml", "z/old.toml"], text
        )
        archive.extractall(tmp_path)
    assert CliRunner().invoke(main, ["generate", str(tmp_path)]).stdout.count("Double Ω") == 2
    monkeypatch.setattr(transfer, "TESTING_MINUTES", 0)
    shown = upload(room, teacher, bank, [("bank.zip", exported), ("late.toml", text.encode())])
    assert shown.count("Unchanged") == 2
    assert "late.toml An import stops after 0 minutes" in shown


@pytest.mark.parametrize(("size", "cause"), [(100, "not a readable zip"), (17 * 2**20, "at most 16 MB")])
def test_a_bad_upload_is_refused_at_once(teacher, bank, size, cause):
    refused = teacher.post(f"{bank}/files/", data={"files": (io.BytesIO(bytes(size)), "bank.zip")})
    assert refused.status_code in (400, 413)
    assert cause in refused.text
