"""A page's form as a browser without scripts would send it, kept for as long as a tab might stay open."""

from html.parser import HTMLParser


def quiz_url(quiz, page=""):
    return f"/courses/{quiz.course_id}/manage/quizzes/{quiz.id}/{page}"


class Form(HTMLParser):
    """The form of the first button with this label, on the page at a URL or in a response."""

    def __init__(self, client, page, button):
        super().__init__()
        response = client.get(page) if isinstance(page, str) else page
        self._buttons, self._form, self._open = [], None, {}
        self.feed(response.text)
        self._client = client
        form, pressed = next((form, own) for form, own, label in self._buttons if label == button and form)
        self._action = pressed.get("formaction") or form["action"] or response.request.path
        self._fields = form["fields"] | ({pressed["name"]: [pressed["value"]]} if "name" in pressed else {})

    def send(self, **typed):
        """None unticks a checkbox."""
        fields = {name: value for name, value in (self._fields | typed).items() if value is not None}
        return self._client.post(self._action, data=fields)

    def handle_starttag(self, tag, attrs):
        own = dict(attrs)
        if tag == "form":
            self._form = {"action": own.get("action"), "fields": {}}
        elif tag == "input" and self._form and "name" in own:
            if own.get("type") not in ("checkbox", "radio") or "checked" in own:
                self._form["fields"].setdefault(own["name"], []).append(own.get("value", ""))
        elif tag == "option" and self._form:
            name = self._open["select"]["name"]
            if "selected" in own or name not in self._form["fields"]:
                self._form["fields"][name] = [own["value"]]
        self._open[tag] = own

    def handle_data(self, data):
        if "button" in self._open:
            self._buttons.append((self._form, self._open["button"], data.strip()))
        if "textarea" in self._open and self._form:
            self._form["fields"][self._open["textarea"]["name"]] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        self._open.pop(tag, None)
        if tag == "form":
            self._form = None
