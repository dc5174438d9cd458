"""The built-in bank. A template is read only when it is asked for."""

import operator
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from quizdsp.authoring.errors import TemplateError, UnknownTemplateError, blamed_on, suggestion
from quizdsp.authoring.format.folders import picture_reader, read_files, source_of
from quizdsp.authoring.format.pictures import names_in, path_of
from quizdsp.authoring.format.template import Template, default_topic, parse_template
from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.authoring.variants.variant import Variant
from quizdsp.figures.pictures import IN_QUESTION, PictureError, reencode

_BANK = Path(__file__).parent.parent / "bank"
TOPICS = {
    "math": "Mathematical tools",
    "signals": "Signals and convolution",
    "random": "Random variables",
    "sampling": "Sampling",
    "fourier-series": "Fourier series",
    "ctft": "Continuous-time Fourier transform",
    "dtft": "Discrete-time Fourier transform",
    "dft": "Discrete Fourier transform",
    "fft": "Fast Fourier transform",
    "laplace": "Laplace transform",
    "z": "z-transform",
    "lti": "LTI systems",
    "structures": "Filter structures",
    "fir": "FIR filters",
    "analog": "Analog filters",
    "iir": "IIR filter design",
    "spectrum": "Spectrum estimation",
    "multirate": "Multirate processing",
    "quantisation": "Quantisation",
    "problems": "Exam-length problems",
}


@dataclass(frozen=True)
class Summary:
    id: str
    title: str
    topic: str
    covers: tuple[str, ...]
    difficulty: int
    # It has a part that a person must mark, so a pool takes it only when asked to.
    written: bool = False


@dataclass(frozen=True)
class Located:
    """A template's unparsed bytes, and the file, folder or zip in which it was found."""

    id: str
    data: bytes
    bank: Path

    def load(self, *, pictures: bool = True) -> Template:
        """Parsed, with the pictures that it names, all of which must be there."""
        template = parse_template(self.id, source_of(self.id, self.data))
        if not (named := names_in(template.source) if pictures else {}):
            return template
        read, found = picture_reader(self.bank), {}
        with blamed_on(self.id):
            for name, line in named.items():
                if (upload := read(path_of(self.id, name))) is None:
                    raise TemplateError(f"There is no picture '{name}' beside the template.", line)
                try:
                    found[name] = reencode(upload, IN_QUESTION)
                except PictureError as error:
                    raise TemplateError(f"{name}: {error}", line) from None
        return replace(template, pictures=found)


def generate(template_id: str, seed: int) -> Variant:
    """Draw a question from a built-in template. The same id and seed always give the same question."""
    return draw_variant(load_builtin(template_id), operator.index(seed))


@cache
def builtin_ids() -> tuple[str, ...]:
    """In the teaching order of the topics."""
    return tuple(
        f"{topic}/{path.stem}" for topic in TOPICS for path in sorted((_BANK / topic).glob("*.toml"))
    )


@cache
def builtin_summaries() -> tuple[Summary, ...]:
    return tuple(map(_summary, builtin_ids()))


@cache
def load_builtin(template_id: str) -> Template:
    return parse_template(template_id, builtin_source(template_id))


def locate(names: Iterable[str]) -> list[Located]:
    """A name is a built-in id or topic, or a template file, folder or zip."""
    found: list[Located] = []
    for name in names:
        topic = [known for known in builtin_ids() if known.startswith(f"{name.rstrip('/')}/")]
        if name not in builtin_ids() and _is_path(name):
            found += [Located(*file, Path(name)) for file in read_files(Path(name)).items()]
        else:
            found += [Located(known, builtin_source(known).encode(), _BANK) for known in topic or [name]]
    return found


def find_sources(names: Iterable[str]) -> list[tuple[str, bytes]]:
    """Ids with their unparsed bytes."""
    return [(found.id, found.data) for found in locate(names)]


def find_templates(names: Iterable[str], *, pictures: bool = True) -> list[Template]:
    return [found.load(pictures=pictures) for found in locate(names)]


def _is_path(name: str) -> bool:
    try:
        return name.lower().endswith((".toml", ".zip")) or (bool(name) and Path(name).exists())
    except OSError:
        return False


def builtin_source(template_id: str) -> str:
    if template_id not in builtin_ids():
        hint = suggestion(template_id, builtin_ids()) or " `quizdsp bank list` shows the ids."
        raise UnknownTemplateError(f"Unknown template {template_id[:100]!r}.{hint}")
    return (_BANK / f"{template_id}.toml").read_text(encoding="utf-8")


def _summary(template_id: str) -> Summary:
    data = tomllib.loads(builtin_source(template_id))
    covers = tuple(data.get("covers", ()))
    written = any(part["kind"] == "text" for part in data["part"])
    topic = default_topic(template_id, covers)
    return Summary(template_id, data["title"], topic, covers, data.get("difficulty", 1), written)
