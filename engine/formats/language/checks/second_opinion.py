"""Tries the other readings of an expression, to tell which suspicions deserve a warning and which guesses a fix."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from engine.errors import InputError
from engine.formats.language.checks.grouping import grouping_suspicions
from engine.formats.language.checks.guesses import guesses
from engine.formats.language.checks.misreadings import Misreadings
from engine.formats.language.checks.remainders import remainder_suspicions
from engine.formats.language.checks.slips import spelling_suspicions, tree_spelling_suspicions
from engine.formats.language.checks.suspicion import Suspicion
from engine.formats.language.doubts import Doubt, Edit, Fix, advice, bracketing, doubt, edited, fixable, quoted
from engine.formats.language.evaluation import Array, Evaluator, codes
from engine.formats.language.syntax import Parsed, parse
from engine.formats.language.tokens import Token, Tokens, lone_expression
from engine.formats.language.tree import written
from engine.formats.language.vocabulary import Vocabulary
from engine.formats.tables import Rules

_LIKE_A_DECLARATION = re.compile(r"[^\s(]+? *(?:\bin|∈) *(?:[{[][^]}]*[]}]|-?[0-9]+ *\.\. *-?[0-9]+)")
_ALL_ROWS, _SAMPLED_CELLS = 100_000, 200_000
_MOST_SUSPECTED, _MOST_TRIED = 60, 12
_LONGEST_TRIED = 20_000  # tokens


class SecondOpinion:
    """On the expression that `tokens` spell. `parsed` is None if it has no tree."""

    def __init__(
        self, source: Tokens, tokens: Sequence[Token], parsed: Parsed | None, vocabulary: Vocabulary, dashed_list: bool
    ) -> None:
        self._source, self._tokens, self._parsed, self._vocabulary = source, tokens, parsed, vocabulary
        self._dashed_list = dashed_list

    def doubts(self) -> Iterator[Doubt]:
        assert self._parsed
        start, kinds = self._tokens[0].start, set()
        tried: Counter[str] = Counter()
        for suspicion in self._suspicions():
            # Each try reads the whole expression again, so a long one gets few.
            if suspicion.kind in kinds or tried[suspicion.kind] * len(self._tokens) > _LONGEST_TRIED:
                continue
            tried[suspicion.kind] += 1
            others = [fix for fix, reading in self._valid(suspicion.others.items()) if self._differs(reading)]
            if others or suspicion.certain:
                kinds.add(suspicion.kind)
                keep = [self._fix("To keep that", suspicion.keep)] if suspicion.keep else []
                typed = self._fix("", [Edit(edit.stop, edit.stop) for edit in suspicion.keep or ()]).result
                yield doubt(suspicion.kind, start, f"{quoted(typed)}: {suspicion.cause}", *keep, *others)

    def improved(self, error: InputError) -> InputError:
        """`error`, with the edits that would mend it, if any would."""
        if len(self._tokens) < 2 or len(self._tokens) > _LONGEST_TRIED:
            return error
        suspected = (other for suspicion in self._suspicions() for other in suspicion.others.items())
        suspected_first = islice(suspected, 2 + _LONGEST_TRIED // len(self._tokens))
        guessed = islice(filter(lambda guess: guess[1], guesses(self._source, self._tokens)), _MOST_TRIED)
        fixes = list({fix.result: fix for fix, _ in self._valid(chain(suspected_first, guessed))}.values())[:3]
        return fixable(error, fixes, advice(fixes)) if fixes else error

    def _suspicions(self) -> list[Suspicion]:
        source, vocabulary = self._source, self._vocabulary
        found = spelling_suspicions(source, self._tokens, vocabulary, dashed_list=self._dashed_list)
        if self._parsed:
            tree = self._parsed.tree
            of_tree = Misreadings(source.text, vocabulary).of(tree), tree_spelling_suspicions(source, tree, vocabulary)
            found = chain(found, *of_tree, remainder_suspicions(source.text, tree, vocabulary))
            found = chain(found, grouping_suspicions(source.text, tree))
        # One click should mend every comparison of text with a number.
        listed = list(islice(found, _MOST_SUSPECTED))
        texts = [edits for one in listed if one.kind == "text" for edits in one.others.values()]
        for later in texts[1:]:
            texts[0] += later
        return listed

    def _fix(self, label: str, edits: Sequence[Edit]) -> Fix:
        text, start, stop = self._source.text, self._tokens[0].start, self._tokens[-2].stop
        if any(edit.stop > stop for edit in edits):  # into the comment
            stop = self._source.line_end(stop)
        tidy = tuple(_single_spaced(text, edit) for edit in edits)
        result = edited(text, tidy, start, stop).strip()
        # Alone on a line, "x in {1, 2}" would declare x again.
        if label and not self._source.lone and _LIKE_A_DECLARATION.fullmatch(result):
            tidy += tuple(bracketing(start, self._tokens[-2].stop))
            result = edited(text, tidy, start, stop).strip()
        return Fix(label, result, tidy)

    def _valid(self, readings: Iterable[tuple[str, list[Edit]]]) -> Iterator[tuple[Fix, tuple[Tokens, Parsed]]]:
        for label, edits in readings:
            fix = self._fix(label, edits)
            try:
                source, tokens = lone_expression(fix.result)
                resolved, _ = self._vocabulary.resolve(source, tokens)
                if any(one.kind == "string" and one.text not in self._vocabulary.builder.words for one in resolved):
                    continue
                parsed = parse(source, resolved, self._vocabulary)
                self._truth(source, parsed, self._rows(parsed.names)[0])
            except InputError:
                continue
            yield fix, (source, parsed)

    def _differs(self, other: tuple[Tokens, Parsed]) -> bool:
        """Exact on few rows. On many, formulas of truth values are compared on a sample, and the rest differ."""
        assert self._parsed
        if written(self._parsed.tree) == written(other[1].tree):
            return False
        columns, trusted = self._rows(list(dict.fromkeys([*self._parsed.names, *other[1].names])))
        try:
            return not trusted or bool(
                (self._truth(self._source, self._parsed, columns) != self._truth(*other, columns)).any()
            )
        except InputError:
            return True

    def _truth(self, source: Tokens, parsed: Parsed, columns: dict[str, Array]) -> Array:
        by_position = {position: columns[name] for position, name in enumerate(parsed.names)}
        return Evaluator(source, Rules(), self._vocabulary.builder.words, by_position).truth(parsed.tree)

    def _rows(self, names: list[str]) -> tuple[dict[str, Array], bool]:
        domains = [self._vocabulary.domain(name) for name in names]
        coded = {domain: codes(domain, self._vocabulary.builder.words) for domain in set(domains)}
        total = math.prod(domain.size for domain in domains)
        if total <= min(_ALL_ROWS, 50 * _SAMPLED_CELLS // max(len(names), 1)):
            numbers, places = np.arange(total), []
            for domain in domains:
                numbers, place = np.divmod(numbers, domain.size)
                places.append(place)
        else:
            # Rows lean to low or to high values by turns, or a wide clause would never be seen to fail.
            generator, count = np.random.default_rng(0), max(_SAMPLED_CELLS // len(names), 64)
            leaning = np.resize([1, 1, 1e-9, 1e9, 1 / len(names), len(names)], count)
            chances = [generator.random(count) ** leaning for _ in domains]
            places = [
                np.minimum(chance * one.size, one.size - 1).astype(int)
                for chance, one in zip(chances, domains, strict=True)
            ]
        columns = {name: coded[domain][place] for name, domain, place in zip(names, domains, places, strict=True)}
        return columns, total <= _ALL_ROWS or all(domain.size <= 2 for domain in domains)


def _single_spaced(text: str, edit: Edit) -> Edit:
    """A word that replaces a symbol gets a space on each side that has none."""
    new = edit.text.strip()
    if edit.start == edit.stop or not re.fullmatch(r"or|and|xor|div|mod|in|not in|,", new):
        return edit
    start = edit.start - (new == "," and text[edit.start - 1] == " ")
    before, after = new != "," and not text[start - 1 : start].isspace(), not text[edit.stop : edit.stop + 1].isspace()
    return Edit(start, edit.stop, " " * before + new + " " * after)
