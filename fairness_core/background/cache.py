"""Answers kept by content, least recently used out first, within a memory allowance."""

from collections import OrderedDict
from dataclasses import dataclass

from fairness_core.analysis.ties import TieSearch
from fairness_core.background.questions import Answer, Failure, Question
from fairness_core.outcome import Outcome


@dataclass(frozen=True)
class _Entry:
    answer: Answer
    time_limit: float
    size: int

    @property
    def is_final(self) -> bool:
        if isinstance(self.answer, Failure):
            return self.answer.is_input_fault
        if isinstance(self.answer, TieSearch):
            return self.answer.settled
        return self.answer.proven_optimal


def _estimated_bytes(question: Question, answer: Answer) -> int:
    stages = len(answer.stages) if isinstance(answer, Outcome) else 0
    names = question.problem.projects
    return 6_000 + 200 * len(names) + 3 * sum(map(len, names)) + 900 * stages


class AnswerCache:
    """Not thread-safe: its owner holds a lock."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes, self.bytes = most_bytes, 0
        self._entries: OrderedDict[tuple, _Entry] = OrderedDict()

    def get(self, question: Question) -> Answer | None:
        """The best answer so far, even if more time has been asked for since."""
        entry = self._entries.get(question.key)
        if entry is None:
            return None
        self._entries.move_to_end(question.key)
        return entry.answer

    def settles(self, question: Question) -> bool:
        entry = self._entries.get(question.key)
        return entry is not None and (entry.is_final or entry.time_limit >= question.time_limit)

    def put(self, question: Question, answer: Answer) -> None:
        entry = _Entry(answer, question.time_limit, _estimated_bytes(question, answer))
        if old := self._entries.pop(question.key, None):
            self.bytes -= old.size
            if old.is_final or (old.time_limit > entry.time_limit and not entry.is_final):
                entry = old
        self._entries[question.key] = entry
        self.bytes += entry.size
        while self.bytes > self.most_bytes and len(self._entries) > 1:
            self.bytes -= self._entries.popitem(last=False)[1].size
