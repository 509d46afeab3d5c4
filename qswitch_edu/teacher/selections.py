"""Which lessons a command was asked for."""

from dataclasses import dataclass

from ..course import Course, Lesson, the_course


@dataclass(frozen=True)
class Selection:
    course: Course
    only: str | None = None
    core: bool = False

    @property
    def lessons(self) -> list[Lesson]:
        return (self.course.core if self.core else self.course).only(self.only)

    @property
    def flags(self) -> list[str]:
        """Those that set it apart from our whole course."""
        given = {
            "--from": self.course is not the_course(),
            "--only": self.only,
            "--core": self.core,
        }
        return [flag for flag, value in given.items() if value]
