"""A student who makes the requests that the pages make, and types a mix of right and wrong answers."""

import asyncio
import itertools
import json
import re
import zlib
from dataclasses import dataclass

_BOX = re.compile(rb'data-save="/answers/(\d+)/([^"]+)"')
_STATIC = re.compile(rb'"(/static/\w+)/')


def intended_text(part, dice):
    """Seven in ten are right, two are a named mistake, and one is a guess."""
    mistaken = dice.choice(part["mistakes"])["answer"] if part["mistakes"] else "0"
    guess = f"{dice.uniform(0, 9):.3f}" if part["kind"] in ("number", "complex", "angle") else mistaken
    return dice.choices([part["reference"], mistaken, guess], [7, 2, 1])[0]


@dataclass
class Box:
    question: int
    part: str
    intended: str
    text: str = ""
    version: int = 0


class Student:
    """`keys` is a connection to the server's database, in which the student looks the answers up."""

    def __init__(self, browser, keys, dice):
        self.browser, self._keys, self._dice = browser, keys, dice
        self.boxes, self._saves = [], itertools.count(1)

    async def start(self, quiz, *, files=()):
        place = f"/courses/{quiz.course_id}/quiz/{quiz.id}"
        self._token = (await self.browser.get("quiz page", place)).token
        started = await self.browser.post_form("start", place, {"csrf_token": self._token})
        while "refresh" in started.headers:
            seconds, _, again = started.headers["refresh"].partition("; url=")
            await asyncio.sleep(int(seconds))
            started = await self.browser.get("waiting page", again)
        page = await self.browser.follow("exam page", started)
        self._attempt = started.headers["location"]
        for name in files:
            await self.browser.get("static file", f"{_STATIC.search(page.body)[1].decode()}/{name}")
        shown = [(int(question), part.decode()) for question, part in _BOX.findall(page.body)]
        parts = self._parts({question for question, _ in shown})
        self.boxes = [Box(*place, intended_text(parts[place], self._dice)) for place in shown]

    async def save(self, box, text):
        body = {"text": text, "version": box.version, "tab": "1", "sequence": next(self._saves), "seconds": 5}
        path = f"/answers/{box.question}/{box.part}"
        reply = json.loads(
            (await self.browser.post_json("autosave", path, json.dumps(body), self._token)).body
        )
        assert reply["status"] == "saved", reply
        box.text, box.version = text, reply["version"]

    async def answer_all(self):
        await self._send_answers("save", self._attempt, self.boxes)

    async def check(self, question):
        """As the page's script does, once the answers are saved: it leaves their versions out."""
        fields = {name: text for name, text in self._form().items() if not name.startswith("version-")}
        await self.browser.post_form("check", f"/questions/{question}/check", fields)

    async def answer_and_check(self, question):
        """As a browser without scripts does."""
        boxes = [box for box in self.boxes if box.question == question]
        await self._send_answers("check", f"/questions/{question}/check", boxes)

    async def ask_the_time(self):
        await self.browser.get("clock", f"{self._attempt}/clock")

    async def hand_in(self):
        await self.browser.get("login check", "/session")
        await self.browser.get("summary page", f"{self._attempt}/summary")
        sent = await self.browser.post_form("submit", f"{self._attempt}/submit", {"csrf_token": self._token})
        await self.browser.follow("receipt page", sent)

    async def _send_answers(self, label, path, boxes):
        changed = [box for box in boxes if box.text != box.intended]
        for box in changed:
            box.text = box.intended
        await self.browser.post_form(label, path, self._form())
        for box in changed:
            box.version += 1

    def _form(self):
        fields = {"csrf_token": self._token}
        for box in self.boxes:
            name = f"{box.question}-{box.part}"
            fields |= {f"answer-{name}": box.text, f"version-{name}": box.version}
        return fields

    def _parts(self, questions):
        ids = ", ".join(map(str, questions))
        rows = self._keys.execute(f"SELECT question_id, packed FROM variants WHERE question_id IN ({ids})")
        return {
            (question, part["name"]): part
            for question, packed in rows.fetchall()
            for part in json.loads(zlib.decompress(packed))["parts"]
        }
