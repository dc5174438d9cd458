"""Class lists in the shapes and languages that LMSs and registries give them. All are model-written."""

# ruff: noqa: E501
import json
from pathlib import Path

import pytest

from quizdsp.exchange.rosters.reading import read_roster, read_roster_table

SAMPLES = Path(__file__).parent / "samples"
EXPECTED = [json.loads(line) for line in (SAMPLES / "expected.jsonl").read_text("utf-8").splitlines()]
A = "ann@example.org"
B = "bo@example.org"


def roster(data, columns=None):
    return read_roster(read_roster_table(data.encode() if isinstance(data, str) else data), columns)


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_sample_gives_its_students(case):
    people = roster((SAMPLES / case["file"]).read_bytes()).people
    for person, expected in zip(people, case["students"], strict=True):
        assert {field: getattr(person, field) for field in expected} == expected


# A file, and its one student as name|email|username|number|section.
ONE_STUDENT = [
    (f"Prénom;Nom;Numéro d’identification;Adresse de courriel;Rôles\nAnn;Berg;0071;{A};Étudiant\nBo;Li;;{B};Enseignant", f"Ann Berg|{A}||0071|"),
    (f"Nombre,Apellido(s),Número de ID,Dirección de correo,Grupos\nAnn,Berg,71,{A},G1", f"Ann Berg|{A}||71|G1"),
    (f"Nome,Sobrenome,Endereço de e-mail,Matrícula,Situação\nAnn,Berg,{A},71,Matriculado\nBo,Li,{B},72,Trancado", f"Ann Berg|{A}||71|"),
    (f"Cognome;Nome;Matricola;Indirizzo email\nBerg;Ann;71;{A}", f"Ann Berg|{A}||71|"),
    (f"Voornaam,Achternaam,ID-nummer,E-mailadres,Groepen\nAnn,Berg,71,{A},G1", f"Ann Berg|{A}||71|G1"),
    (f"Imię,Nazwisko,Numer albumu,E-mail\nAnn,Berg,71,{A}", f"Ann Berg|{A}||71|"),
    (f"Имя,Фамилия,Адрес электронной почты,Роли\nАнна,Берг,{A},Студент\nБо,Ли,{B},Учитель", f"Анна Берг|{A}|||"),
    (f"姓,名,IDナンバ,メールアドレス,グループ\n山田,花子,B71,{A},1組", f"山田花子|{A}||B71|1組"),
    (f"번호,학번,이름,이메일,상태\n1,20260001,김하나,{A},수강\n2,20260002,이두리,{B},수강취소", f"김하나|{A}||20260001|"),
    ("课程名单\n序号,学号 Student ID,姓名(Name),任课教师姓名\n1,20260001,林小雨,王明", "林小雨|||20260001|"),
    (f"ลำดับ,รหัสนักศึกษา,ชื่อ-นามสกุล,อีเมล\n1,6510001,สมใจ ดี,{A}", f"สมใจ ดี|{A}||6510001|"),
    (f"Matr.-Nr.;Name;Vorname;Studierenden-E-Mail;Anmeldestatus\n71;Berg;Ann;{A};angemeldet\n72;Li;Bo;{B};abgemeldet", f"Ann Berg|{A}||71|"),
    (f"Identifier,Full name,Email address,Status\nParticipant 881,Ann Berg,{A},No submission", f"Ann Berg|{A}|||"),
    (f"ID,氏名,メールアドレス\n参加者881,山田花子,{A}", f"山田花子|{A}|||"),
    (f"First name,Last name,Email address,Suspended,Quiz (Real)\nAnn,Berg,{A},,1\nBo,Li,{B},Yes,2", f"Ann Berg|{A}|||"),
    ('Estudiante,ID,ID de usuario de SIS,ID de inicio de sesión de SIS,Sección\n  Puntos posibles,,,,\n"Berg, Ann",5,071,ab,S1\n"prueba, Estudiante de",9,,' + "a1" * 20 + ",S1", "Ann Berg||ab|071|S1"),
    ("Last Name,First Name,Username,Student ID,Availability\nBerg,Ann,ab,71,Yes\nLi,Bo,bl,72,No", "Ann Berg||ab|71|"),
    (f"Advisor Email,Advisor Name,Preferred Email,Student's Name,Banner ID,Course ID,Class\n{B},Bo Li,{A},Ann Berg,B0071001,31007,Senior", f"Ann Berg|{A}||B0071001|"),
    (f'"Name (Last, First)",Contact,Lab Section,Email sent,Type\n"Berg, Ann",{A},L2,yes,Student\n"Li, Bo",{B},L2,no,TA', f"Ann Berg|{A}|||L2"),
    (f"studentId,firstName,lastName,emailAddress,enrollmentStatus\n71,Ann,Berg,{A},E\n72,Bo,Li,{B},W", f"Ann Berg|{A}||71|"),
    (f"Name,Surname,Email,Student Status,Notes\nAnn,Berg,{A},Full-time,\nBo,Li,{B},Part-time,Withdrawn", f"Ann Berg|{A}|||"),
    (f"ID,Start time,Email,Name\n1,9:00,{A},Ann Berg", f"Ann Berg|{A}|||"),
    ("User ID,Name,Section ID\naberg2,Ann Berg,4711", "Ann Berg||aberg2||"),
    (f"Instructor,{B}\nCRN,31007\n\nStudent,Name,Email\n0071,Ann Berg,{A}\nPrinted: 1 Sep 2026", f"Ann Berg|{A}||0071|"),
    ("DSP, autumn\n２０２６０００１\tAnn\tBerg", "Ann Berg|||20260001|"),
    (f"Moodle ID,Name,Email,Position,Groups\n4711,Ann Berg,{A},Student,No groups\n4712,Bo Li,{B},Coordinator,", f"Ann Berg|{A}|||"),
    (f"User ID,Name,Email Address,Role\naberg,Ann Berg,{A},access\nbli,Bo Li,{B},maintain", f"Ann Berg|{A}|aberg||"),
    ("OrgDefinedId,Username,Last Name,First Name\n#71,#ab,Berg,Ann\n#,#Demo.Student6606,Student,ZZDemo", "Ann Berg||ab|71|"),
    ("name,canvas_user_id,user_id,login_id,sections\nAnn Berg,881,0071,ab,S1", "Ann Berg||ab|0071|S1"),
    (f"Nimi,Sähköposti\nAnn,{A}", f"{A}|{A}|||"),
    (f"Berg, Ann\t{A}\t20260001\tStudent", f"Ann Berg|{A}||20260001|"),
    (f'Email\n"""Berg, Ann"" <{A}>"', f"Ann Berg|{A}|||"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "student"), ONE_STUDENT, ids=range(len(ONE_STUDENT)))
def test_other_exports(text, student):
    fields = ("name", "email", "username", "student_number", "section")
    found = roster(text)
    assert ["|".join(getattr(person, field) for field in fields) for person in found.people] == [student]


def test_with_no_header_every_row_is_a_student():
    data = (SAMPLES / "no-header.tsv").read_bytes()
    by_hand = roster(data, {"student_number": 0, "first_name": 1, "last_name": 2})
    assert [person.name for person in by_hand.people] == ["Ida Jay", "Kim Low", "Mia Nye"]
    assert roster(data) == by_hand
    assert "no row of headings" in by_hand.notes[0]


def test_a_value_that_looks_like_a_heading_makes_no_header():
    found = roster("aberg,Student,Group\ncdunn,Student,Group", {"username": 0})
    assert len(found.people) == 2


def test_a_line_of_recipients():
    assert [person.name for person in roster(f"Ann Berg <{A}>; Bo Li <{B}>").people] == ["Ann Berg", "Bo Li"]


def test_unused_columns_are_named():
    found = roster((SAMPLES / "prefixed-email.csv").read_bytes())
    assert found.unused == ("Middle Name", "Level", "Credits")


def test_those_who_left_are_named_and_so_are_unknown_statuses():
    found = roster(f"Email,Status\n{A},Registered\n{B},Web Drop\ncy@example.org,XQ")
    assert [note.split(": ")[1] for note in found.notes] == ["XQ.", f"its Status is Web Drop. ({B})"]


@pytest.mark.parametrize(
    "header", ["First name,Last name,Email address,Groups", "Vorname,Nachname,E-Mail-Adresse"]
)
def test_moodles_participants_have_no_roles(header):
    assert "Participants download" in roster(f"{header}\nAnn,Berg,{A}").notes[0]
