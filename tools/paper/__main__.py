"""Runs every experiment of the paper, and writes paper.md with its figures."""

from publishing import Page, parser_for

from .bottleneck import packings, profiles, schemes, stability
from .wells import hard_spheres, ideal_gas

PARTS = {part.__name__: part for part in (ideal_gas, hard_spheres, stability, schemes, profiles, packings)}


def main() -> None:
    arguments = parser_for(__doc__, "paper", PARTS).parse_args()
    page = Page("evidence/paper.md", arguments.output)
    for name in arguments.only:
        PARTS[name](page)


if __name__ == "__main__":
    main()
