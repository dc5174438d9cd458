import json

from quizdsp.courses.people import accounts


def test_an_administrator_downloads_and_then_deletes_a_students_data(room, build, client_for, session):
    room.sit(room.quiz(), 2, 3)
    admin, student = client_for(build.user(is_admin=True)), client_for(room.student)
    page, login = f"/admin/people/{room.student.id}", room.student.login
    with admin.get(f"{page}/data") as download:
        assert download.headers["Content-Disposition"].startswith("attachment")
        assert [mark["score"] for mark in json.loads(download.data)["marks"]] == [0.5]

    refused = admin.post(f"{page}/delete", data={"name": room.instructor.name})
    assert (refused.status_code, "nothing was deleted" in refused.text) == (400, True)
    assert student.get("/courses/").status_code == 200

    done = admin.post(
        f"{page}/delete", data={"name": f" {room.student.name.upper()} "}, follow_redirects=True
    )
    assert f"Deleted {room.student.name}." in done.text
    assert accounts.find(session, login) is None
    assert student.get("/courses/").location.startswith("/login")
    assert admin.get(f"{page}/data").status_code == 404


def test_an_administrator_can_delete_themselves_once_there_is_another(build, client_for):
    admin = build.user(is_admin=True)
    client = client_for(admin)

    def delete():
        return client.post(
            f"/admin/people/{admin.id}/delete", data={"name": admin.name}, follow_redirects=True
        ).text

    assert "The site needs an administrator" in delete()
    build.user(is_admin=True)
    assert "Log in" in delete()
