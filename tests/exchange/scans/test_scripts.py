import json
import struct
import zlib
from base64 import b64decode

import pytest
from PIL import Image, ImageDraw
from sqlalchemy import func, select

from quizdsp.courses import personal_data, stored_variants
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import part_marks
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import attention, course_grade, marking_piles
from quizdsp.courses.results.transcribing import transcribe
from quizdsp.courses.sitting import photos
from quizdsp.exchange.paper import papers, recording
from quizdsp.exchange.paper.answer_sheets import Script
from quizdsp.exchange.scans import limits, scripts, sorting
from quizdsp.store.models.attempts import Question
from quizdsp.store.models.marks import MarkChange
from quizdsp.store.models.pictures import AnswerPicture
from quizdsp.store.models.scans import ScanPage
from tests.exchange.paper.pdfs import pypdf
from tests.exchange.scans.hall import Hall, as_file
from tests.exchange.scans.simulation import pdf_of, pypdfium2


@pytest.fixture
def hall(room, tmp_path):
    return Hall(room, tmp_path)


def by_hand(hall, action, *arguments, **options):
    return action(hall.session, hall.room.instructor, hall.quiz, *arguments, **options)


def waiting(hall):
    return sorted(one.part for one in marking_piles.waiting_parts(hall.session, hall.quiz))


def count(hall, model):
    return hall.session.scalar(select(func.count()).select_from(model))


def test_pages_in_any_order_and_batch_reach_their_own_students_once(hall):
    a, b = hall.script("123456"), hall.script("7654321", copy=2, unclear=True)
    assert hall.upload(b[1].rotate(180), a[0]).entered == 0
    assert [one.troubles[-1] for one in hall.standings] == ["Missing: page 2.", "Missing: page 1."]
    batch = pdf_of([as_file(a[1].rotate(90, expand=True)), as_file(b[0])])
    assert hall.upload(batch).entered == 2
    assert hall.marks == [0.5, 0.25, None]
    assert waiting(hall) == ["inverse", "inverse", "twice", "twice", "x"]
    assert [page.source for page in photos.scans_of(hall.session, hall.attempt(1))] == [
        "file1, page 2",
        "file1",
    ]

    before = count(hall, MarkChange), count(hall, AnswerPicture)
    again = hall.upload(batch + b"\n% saved again", a[0])
    assert (again.new, again.known, again.entered) == (0, 3, 0)
    assert (count(hall, MarkChange), count(hall, AnswerPicture)) == before


def test_a_number_that_is_unknown_or_shared_waits_for_a_person(hall):
    hall.upload(*hall.script("555"), *hall.script("555", copy=2), hall.script("999", version=2)[0])
    first, second, unknown = hall.standings
    assert first.doubt == second.doubt == "Another script also has the number 555."
    assert unknown.doubt == "Nobody on the roster has the number 999."
    assert hall.marks == [None] * 3

    by_hand(hall, sorting.assign, first.script, hall.students[0].id, was=None)
    assert hall.marks == [0.5, None, 0.5]
    with pytest.raises(RefusedError, match="has another script"):
        by_hand(hall, sorting.assign, unknown.script, hall.students[0].id, was=None)
    with pytest.raises(RefusedError, match="Meanwhile"):
        by_hand(hall, sorting.assign, first.script, hall.students[1].id, was=None)

    part_marks.award(hall.session, None, hall.questions()[2], "twice", 1.0)
    by_hand(hall, sorting.assign, first.script, hall.students[1].id, was=hall.students[0].id)
    assert hall.marks == [None, 0.625, 0.5]
    by_hand(hall, sorting.assign, first.script, None, was=hall.students[1].id)
    assert hall.marks == [None, None, 0.5]


def test_photocopies_are_held_and_can_be_parted_by_hand(hall):
    hall.upload(*hall.script("123456"), *hall.script("555", seed=1))
    [both] = hall.standings
    assert both.troubles[-1] == "Repeated: page 1, 2." and hall.marks == [None] * 3
    printing = both.script.printing
    with pytest.raises(RefusedError, match="codes say that this is page 1 of version 1"):
        by_hand(hall, sorting.place, both.repeats[0], sorting.Place(printing, 2, 1, 1))
    for page in both.repeats:
        by_hand(hall, sorting.place, page, sorting.Place(printing, 1, 7, page.number))
    assert hall.marks == [0.5, None, 0.5]


def test_a_missing_page_waits_and_a_changed_page_is_marked_afresh(hall):
    first, second = hall.script("123456")
    torn = second.copy()
    for top in (0, torn.height - 200):
        ImageDraw.Draw(torn).rectangle([0, top, torn.width, top + 200], 255)
    hall.upload(first, torn, Image.new("L", first.size, 250))
    [standing], (stray, blank) = hall.standings, scripts.strays(hall.session, hall.quiz)
    assert (stray.status, blank.status) == ("unreadable", "blank")
    by_hand(hall, sorting.enter_anyway, standing.script)
    assert waiting(hall) == ["inverse", "twice", "x"]

    place = sorting.Place(standing.script.printing, 1, 1, 2)
    by_hand(hall, sorting.place, stray, place)
    fraction = hall.questions()[2]
    assert photos.of_questions(hall.session, [fraction.id])[fraction.id, "twice"][0].data == stray.data
    part_marks.award(hall.session, None, fraction, "twice", 1.0)
    hall.upload(second)
    assert hall.marks[0] == 0.625
    by_hand(hall, sorting.place, hall.standings[0].repeats[0], place)
    assert (hall.marks[0], waiting(hall)) == (0.5, ["inverse", "twice"])

    assert by_hand(hall, sorting.delete_pages, [page.id for page in hall.standings[0].pages]) == 1
    by_hand(hall, sorting.take_out, hall.standings[0].printed[0])
    assert hall.upload(first).known == 1
    assert (hall.marks[0], waiting(hall)) == (0, ["inverse", "twice", "x", "x"])


def test_typing_gives_the_named_mistake_and_follow_through_in_either_order(hall):
    hall.upload(*hall.script("123456"))
    question, marker = hall.questions()[2], hall.room.instructor
    k = stored_variants.current(question).values["k"]

    def type_in(part, text, version=0):
        return transcribe(hall.session, marker, question, part, text, version)

    with pytest.raises(RefusedError):
        type_in("twice", "2*(")
    assert type_in("twice", f"{2 * k}").score == 0
    assert type_in("inverse", f"{k}").mistake == "itself"
    assert (hall.marks[0], waiting(hall), hall.attempt().waiting) == (0.625, [], False)
    changes = count(hall, MarkChange)
    type_in("inverse", f"{k}")
    with pytest.raises(part_marks.MarkedMeanwhileError):
        type_in("inverse", f"1/{k}")
    assert count(hall, MarkChange) == changes
    last = hall.session.scalars(select(MarkChange).order_by(MarkChange.id.desc())).first()
    assert (last.actor, last.comment) == (marker, f"Part “inverse”: Typed from the script as {k}")


def test_answers_from_a_sheet_are_never_replaced_unasked(hall):
    key = hall.exam.versions[0][2].variant.parts[0].reference
    typed = Script(2, "", 1, ({}, {}, {"inverse": key}, {}))
    recording.record(hall.session, None, hall.students[0], hall.quiz, hall.exam, typed)
    hall.upload(*hall.script("123456"))
    assert hall.standings[0].typed_in and hall.marks[0] == 0.125
    by_hand(hall, sorting.enter_anyway, hall.standings[0].script)
    assert (hall.marks[0], waiting(hall)) == (0.625, ["twice"])


def test_scans_are_exported_and_erased_with_their_student(hall):
    hall.upload(*hall.script("123456"), hall.script("555", version=2)[0])
    hall.upload(hall.script("7654321", seed=1)[0])
    exported = json.loads(personal_data.export(hall.session, hall.students[0]))["scan_pages"]
    assert [b64decode(page["data"]) for page in exported] == [page.data for page in hall.standings[0].printed]
    personal_data.erase(hall.session, hall.students[0])
    assert (count(hall, ScanPage), count(hall, AnswerPicture)) == (1, 0)


def test_another_exam_is_foreign_until_its_layout_is_known(room, tmp_path, sqlite_only):
    hall = Hall(room, tmp_path, adopted=False)
    pages = hall.script("555")
    with pytest.raises(limits.ScanError, match="not been printed with corner codes"):
        hall.upload(*pages)
    other = type(hall.layout)("ABCDEF", hall.layout.size, hall.layout.versions)
    papers.adopt(hall.session, hall.quiz, hall.exam.to_bytes(other))
    hall.upload(*pages)
    assert [page.status for page in scripts.strays(hall.session, hall.quiz)] == ["foreign"] * 2
    papers.adopt(hall.session, hall.quiz, hall.exam.to_bytes(hall.layout))
    assert hall.upload(*pages).entered == 1 and not scripts.strays(hall.session, hall.quiz)


def test_bad_files_are_named_and_do_not_stop_the_rest(hall, tmp_path, sqlite_only):
    good = as_file(hall.script("555")[0])
    long, locked = pypdfium2.PdfDocument.new(), pypdf.PdfWriter()
    for _ in range(limits.MAX_PAGES + 1):
        long.new_page(100, 100)
    long.save(tmp_path / "long.pdf")
    long.close()
    locked.add_blank_page(100, 100)
    locked.encrypt("secret", algorithm="RC4-128")
    locked.write(tmp_path / "locked.pdf")
    header = b"IHDR" + struct.pack(">IIBBBBB", 6000, 6000, 8, 0, 0, 0, 0)
    vast = b"\x89PNG\r\n\x1a\n\0\0\0\r" + header + struct.pack(">I", zlib.crc32(header)) + b"\0\0\0\0IDAT"
    small = pdf_of([as_file(Image.new("L", (1600, 1600)))])
    files = {
        "is empty": b"",
        "not a PDF, JPEG": b"\0\0\0\x18ftypheic",
        "damaged, incomplete": b"%PDF-1.7 and no more",
        "damaged or incomplete": good[:5000],
        "2,001 pages": (tmp_path / "long.pdf").read_bytes(),
        "password": (tmp_path / "locked.pdf").read_bytes(),
        "at most 25 million pixels": vast,
        "at most 120 million pixels": small.replace(b"/Width 1200", b"/Width 99999").replace(
            b"/Height 1200", b"/Height 9999"
        ),
    }
    tally = hall.upload(*files.values(), good)
    assert tally.new == 1
    for number, (words, line) in enumerate(zip(files, tally.refused, strict=True), 1):
        assert line.startswith(f"file{number}: ") and words in line


def test_a_paper_exam_that_is_never_published_reaches_its_students_on_release(hall, room, client_for):
    session, (sat, absent, _) = hall.session, hall.students
    hidden, base = room.quiz(), f"/courses/{room.course.id}"
    room.sit(hidden, 2, 2)
    quizzes.set_released(session, hidden, marks=True, solutions=False)
    for quiz in (hall.quiz, hidden):
        quizzes.set_published(session, quiz, False)
    hall.upload(*hall.script("123456"))
    for part in marking_piles.waiting_parts(session, hall.quiz):
        part_marks.award(session, room.instructor, session.get(Question, part.question_id), part.part, 1)
    page = f"{base}/quiz/{hall.quiz.id}"
    assert client_for(sat).get(page).status_code == 404
    assert attention.of_course(session, room.course).to_release == [hall.quiz]

    quizzes.set_released(session, hall.quiz, marks=True, solutions=False)
    listed = client_for(sat).get(f"{base}/").text
    assert page in listed and f"{base}/quiz/{hidden.id}" not in listed
    assert f"/attempts/{hall.attempt().id}" in client_for(sat).get(page).text
    assert [course_grade.of_student(session, who, room.course).score for who in (sat, absent)] == [0.75, 0]
    with pytest.raises(RefusedError, match="not open online"):
        room.start(hall.quiz, absent)
