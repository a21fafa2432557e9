"""Unknown headings that were probably meant as a force or another load column, and so may not be ignored."""

import dataclasses
import difflib
import functools
import re
import unicodedata
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from slank.catalogue.errors import InputError, squash
from slank.inputs.columns import FORCES, KNOWN
from slank.inputs.member import Member

_KNOWN = {squash(column): column for column in KNOWN}
_MEMBER_FIELDS = {squash(field.name) for field in dataclasses.fields(Member)} - _KNOWN.keys()
_SYMBOL = re.compile(r"[nvmtfpq]{1,2}[xyzuvtc123]{0,2}([esr]?d|max|min|mid|start|end)?(kn|knm|n|nmm?)?")
_OTHER_SYMBOLS = {"p": "N", "fx": "N", "nx": "N", "v": "Vz", "m": "My", "mx": "T", "mt": "T"}
_OTHER_SYMBOLS |= {"m3": "My", "m2": "Mz", "v2": "Vz", "v3": "Vy", "fy": "Vy", "fz": "Vz"}
_OTHER_SYMBOLS |= {"qy": "Vy", "qz": "Vz"}
_STARTS = {"axial": "N", "normal": "N", "shear": "Vz", "moment": "My", "bending": "My", "torsion": "T"}
_STARTS |= {"torque": "T", "force": "N", "temp": "theta", "station": "x", "compression": "N", "tension": "N"}

# Cyrillic and Greek letters by the Latin ones that they look like, or that they stand for in a unit.
_LETTERS = {
    "CYRILLIC": "A=a VE=b IE=e ZE=z KA=k EM=m EN=n O=o ER=p ES=c TE=t U=y HA=x DE=d DZE=s IZHITSA=v QA=q",
    "GREEK": "ALPHA=a EPSILON=e ZETA=z KAPPA=k MU=m NU=n OMICRON=o RHO=p TAU=t UPSILON=y CHI=x GAMMA=y",
}
# Alone, small nu, rho and chi are symbols of their own.
_GREEK_SYMBOL = re.compile(r"[\u03bd\u03c1\u03c7]( ?\[-\])?")
_UNDECOMPOSED = str.maketrans({"ø": "o", "Ø": "O", "æ": "a", "Æ": "A", "ł": "l", "Ł": "L"})

# Whole words, without accents, in English, German, Norwegian, Swedish, Danish, Finnish, French, Spanish
# and Polish. The first that matches wins, so that a torsional moment is not taken for bending.
_COMPRESSION = (
    r"compr(es|essi[vo]|esi[vo]|essio)\w*|druck(kraft\w*)?|try[ck]?k(kraft\w*)?|puristus(voima\w*)?|sciska\w+"
)
_WORDS = {
    "T": r"tors[ij]on\w*|torsor|torque|twisting|vrid(ning\w*|e?moment\w*)|vaanto(moment\w*)?|skreca\w+",
    "Vz": r"shear|(quer|schub|skjaa?e?r|skjuv|tva?e?r|forskydnings)kr[ae]\w+|schub|skjae?r|skjuvning"
    r"|forskydning|leikkaus(voima\w*)?|tranchants?|cisaillement|cortantes?|cizalla\w*|scina\w+|tnac[aey]"
    r"|poprzeczna",
    "N": rf"{_COMPRESSION}|axiale?s?|axil(es)?|aksial|tension|tensile|thrust|trac[tc]ion|zug|strekk|trae?k"
    r"|(normal|a(x|ks)ial|lae?ngs|zug|strekk|drag|trae?k)kr[ae]\w+|(normaali|aksiaali|veto)voima\w*|veto"
    r"|osiowa|podluzna|rozciaga\w+",
    "My": r"\w*moment\w{0,3}|bending|biegung|bo[yj]n?ing|boyning|taivutus|flexion|flechissant|flector(es)?"
    r"|zgina\w+",
    "": r"forces?|\w*kr(a|ae|e)ft(e|er|en|ene|erne|[xyz])?|\w*voima[nt]?"
    r"|efforts?|sollicitations?|fuerzas?|esfuerzos?|sil[ay]",
}
# Section properties have "moment" in their names too.
_PROPERTY = re.compile(r"inerti|inerci|tra?e?gheit|tr[eo]ghet|widerstand|mo[td]stand|jayhyys|bezwladn|ofarea")
_TIMES = r"[ .*\u00b7\u22c5\u00d7-]?"
_ARM = rf"({_TIMES}([cm]?m|in|ft))?"
_BRACKETED_UNIT = re.compile(
    rf"((da|[km])?n|kips?|lbf?|kgf|tonf|tf|tc|kp|mp|(kilo)?newtons?|\u5343?\u725b){_ARM}"
    rf"|t{_TIMES}m|k{_TIMES}ft|m{_TIMES}kn|(ft|in){_TIMES}(kips?|lb[fs]?)",
    re.I,
)
# Outside brackets, tf may be a flange and n a count.
_LOOSE_UNIT = re.compile(
    rf"(?<![^\s_,/])((?i:kn|kips?|lbf|kgf|tonf)|(da|M)?N){_ARM}$|[a-z]kN{_ARM}$"
    r"|(?<![^\s_{<])kNm?([}>]|[\s_](max|min)$)"
)
# Words that leave a force a force, as in "design My" and "N_uls".
_QUALIFIERS = {"design", "uls", "sls", "ed", "max", "min", "total", "span", "support", "major", "minor"}
_QUALIFIERS |= {"strong", "weak"}
_NO_VALUE = {"na", "n/a", "nan", "none", "null"}


class Lookalike(NamedTuple):
    """`meant` is None if the heading is a force, but it is unclear which."""

    meant: str | None


def _latin_letter(letter: str) -> str:
    if letter.isascii():
        return letter
    if unicodedata.category(letter) in ("Mn", "Cf"):  # accents and invisible marks
        return ""
    if letter in "\u03bc\u03c4":  # small mu and tau are symbols of their own
        return letter
    script, *_, name = ["", *unicodedata.name(letter, "?").split()][-4:]
    if match := re.search(rf"\b{re.escape(name)}=(\w)", _LETTERS.get(script, "")):
        return match[1].upper() if letter.isupper() else match[1]
    return letter


def latin(heading: str) -> str:
    """Without accents, and with Latin letters in place of those that look like them."""
    return "".join(map(_latin_letter, unicodedata.normalize("NFKD", heading[:200]).translate(_UNDECOMPOSED)))


def _words(heading: str) -> list[str]:
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def _bare(heading: str) -> str:
    return squash(re.sub(r"[\[(].*", "", heading))


def is_force_unit(unit: str) -> bool:
    """In any alphabet."""
    return bool(_BRACKETED_UNIT.fullmatch(latin(unit).strip()))


def names_member_field(heading: str) -> bool:
    return _bare(re.sub(r"[\s_][cm]?m$", "", heading)) in _MEMBER_FIELDS


def _by_word(heading: str) -> Lookalike | None:
    words = _words(heading)
    if _PROPERTY.search(squash(heading)):
        return None
    for meant, pattern in _WORDS.items():
        if any(re.fullmatch(pattern, word) for word in words):
            if not meant:
                return Lookalike("N" if any(word.startswith("normal") for word in words) else None)
            weak = {"minor", "weak", "y" if meant == "Vz" else "z", "vy", "mz"}.intersection(words)
            return Lookalike({"Vz": "Vy", "My": "Mz"}.get(meant, meant) if weak else meant)
    return None


def _by_qualified_symbol(heading: str) -> Lookalike | None:
    words = _words(re.sub(r"[\[(].*", "", heading))
    rest = [word for word in words if word not in _QUALIFIERS]
    if len(words) < 2 or len(rest) != 1 or rest[0] not in ("n", "m", "v", "my", "mz", "vy", "vz"):
        return None
    if rest[0] == "n" and "N" not in heading:  # n_total is a count
        return None
    meant = _KNOWN.get(rest[0]) or _OTHER_SYMBOLS[rest[0]]
    return Lookalike({"Vz": "Vy", "My": "Mz"}.get(meant, meant) if {"minor", "weak"} & {*words} else meant)


def only_words(cells: Iterable[Any]) -> bool:
    """Whether a column holds flags or text without digits on every row, and so no forces."""
    found = False
    for cell in cells:
        word = isinstance(cell, str) and cell[:1].isalpha() and cell.lower() not in _NO_VALUE
        if not (found := isinstance(cell, bool | np.bool_) or (word and not re.search(r"\d", cell))):
            break
    return found


def _by_spelling(bare: str) -> str | None:
    # A column of deflections is not a misspelt limit.
    known = [key for key in _KNOWN if key != "deflectionlimit" or "li" in bare]
    reordered = [key for key in known if sorted(key) == sorted(bare)]
    close = reordered or difflib.get_close_matches(bare[:50], known, n=1, cutoff=0.75)
    return _KNOWN[close[0]] if close else None


@functools.lru_cache(maxsize=4096)
def lookalike(heading: str, words: bool = False) -> Lookalike | None:
    """What an unknown heading seems to stand for, or None if it can be ignored.

    Over a column of `words`, such as has_moment, a force's name or unit in the heading does not count.
    """
    if names_member_field(heading) or _GREEK_SYMBOL.fullmatch(heading.strip()):
        return None
    heading = latin(heading).strip()
    bare = _bare(heading)
    stem = re.sub(r"([esr]?d|max|min)?(knm?)?$", "", bare)
    if meant := _KNOWN.get(bare) or _KNOWN.get(stem) or _OTHER_SYMBOLS.get(stem):
        return Lookalike(meant)
    if (found := None if words else _by_word(heading) or _by_qualified_symbol(heading)) and found.meant:
        return found
    meant = next((column for word, column in _STARTS.items() if bare.startswith(word)), None)
    if meant := meant or _by_spelling(bare):
        return Lookalike(meant)
    has_unit = any(map(is_force_unit, re.findall(r"[\[(]([^\])]*)[\])]", heading))) or _LOOSE_UNIT.search(
        heading
    )
    return Lookalike(None) if found or (has_unit and not words) or _SYMBOL.fullmatch(bare) else None


def _is_fx(heading: str) -> bool:
    return "fx" in _words(latin(heading)) or _bare(latin(heading)).startswith("fx")


def doubtful_tension(heading: str) -> bool:
    """Whether an axial force under this heading often has compression positive."""
    words = _words(latin(heading))
    return _is_fx(heading) or "compr" in heading.lower() or any(re.fullmatch(_COMPRESSION, w) for w in words)


def caution(heading: str, meant: str | None) -> str:
    """What the user should check before mapping a column to `meant`."""
    if _is_fx(heading):
        return (
            "Robot's FX has compression positive, and STAAD's Fx changes sign from end to end: "
            "read_loads converts both if they keep the program's own header."
        )
    if meant in ("My", "Mz", "Vy", "Vz"):
        return "My and Vz bend the strong axis, and sagging My is positive."
    return "slank's N has tension positive." if meant in ("N", None) else ""


def refuse_lookalike(name: object, column: Any) -> None:
    """For a table in memory. Any other unknown column is ignored."""
    if lookalike(str(name)) and (found := lookalike(str(name), only_words(np.asarray(column, object).flat))):
        meant = found.meant
        hint = f"Did you mean {meant!r}?" if meant else f"It looks like a force: one of {', '.join(FORCES)}."
        signed = " in slank's units and signs" if meant in (*FORCES, None) else ""
        mapping = f", as in { {name: meant}!r}" if meant and not doubtful_tension(str(name)) else ""
        if meant == "N" and not mapping:
            advice = f"Where compression is positive, N is minus {name}. Replace the column, or remove it."
        else:
            advice = f"Give it under slank's name{signed}{mapping}, or remove it."
        raise InputError(
            " ".join(filter(None, (f"unknown column {name!r}.", hint, caution(str(name), meant), advice)))
        )
