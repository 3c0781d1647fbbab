"""Where the numbers of a text table are: below its title and header, and right of its labels."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from sage_birkhoff.inputs import labels
from sage_birkhoff.inputs.ambiguity import warn
from sage_birkhoff.inputs.fields import Line
from sage_birkhoff.inputs.labels import are_labels, whole_numbers
from sage_birkhoff.inputs.numerals import is_numeral, is_word
from sage_birkhoff.runtime.quoting import brief

# Whether the rows have labels, and whether the columns have.
LABELS = {
    "both": (True, True),
    "rows": (True, False),
    "columns": (False, True),
    "none": (False, False),
}
_NOTE = re.compile(r"[#*]|(sources?|notes?)\b:?", re.IGNORECASE)


def rectangle(lines: list[Line], name: str, delimiter: str) -> tuple[list[Line], int, bool]:
    """Return the header and the rows, all of one length, without a title and notes.

    Also return the number of empty columns that stood on the left, and whether the first line
    lacked its first cell, as in R's output.
    """
    lines = [line for line in lines if not (_is_prose(line) and line.cells[0].startswith("#"))]
    while len(lines) > 1 and _is_note(lines[-1], lines[-2]):
        lines.pop()
    rows = [line for line in lines if any(map(is_numeral, line.cells))]
    if not rows:
        raise ValueError(f"{name} holds no numbers between commas, semicolons, tabs or blanks")
    # The last rows win a tie.
    width = Counter(_length(line) for line in reversed(rows)).most_common(1)[0][0]
    if delimiter == " " and len(lines) > 2 and len(lines[1].cells) == 1 < width:
        # pandas prints the name of the rows on a line of its own.
        is_name = _is_prose(lines[1]) and _is_header(lines[0]) and _length(lines[0]) == width
        lines = [lines[0], *lines[2:]] if is_name else lines
    start = 0
    while start + 1 < len(lines) and _is_title(lines[start], lines[start + 1], width, delimiter):
        start += 1
    lines = lines[start:]
    if len({len(line.cells) for line in lines}) == 1:
        width = max(map(_length, lines))
    is_short = len(lines) > 1 and _length(lines[0]) == width - 1 and _lacks_corner(lines)
    if is_short:
        lines[0] = Line(lines[0].number, ["", *lines[0].cells])
    for line in lines:
        if len(line.cells) < width or _length(line) > width:
            other = next(other for other in rows[::-1] + lines if _length(other) == width)
            raise ValueError(
                f"{name}, line {line.number} ends in column {_length(line)}, but line "
                f"{other.number} in column {width}; fill each cell, and put quotes round any "
                "that holds the delimiter"
            )
    indent = min(next(k for k, cell in enumerate(line.cells) if cell) for line in lines)
    return [Line(number, cells[indent:width]) for number, cells in lines], indent, is_short


def _length(line: Line) -> int:
    """Return the number of cells, without empty ones at the end."""
    return max(k for k, cell in enumerate(line.cells, 1) if cell)


def _lacks_corner(lines: list[Line]) -> bool:
    # If the first line is as long as the next, its last cell is empty.
    return len(lines[0].cells) < len(lines[1].cells)


def _is_prose(line: Line) -> bool:
    filled = list(filter(None, line.cells))
    return len(filled) == 1 and is_word(filled[0])


def _is_note(line: Line, above: Line) -> bool:
    first, *rest = filter(None, line.cells)
    if note := _NOTE.match(first):
        return ":" in note[0] or not rest or is_word(rest[0])
    return line.number > above.number + 1 and all(map(is_word, [first, *rest]))


def _is_title(line: Line, below: Line, width: int, delimiter: str) -> bool:
    first, *rest = filter(None, line.cells)
    if not is_word(first) and not any(map(is_word, rest)):
        return False
    if not rest:
        # In a table of one column, this is the header.
        is_header = width == 1 or (width == 2 and _length(line) == 2)
        return not is_header or _is_header(below)
    is_row = len(rest) == width - 1 and not any(map(is_word, rest))
    if not is_row and _is_header(below) and _length(below) >= width - 1:
        return True
    if delimiter == " " and _length(line) != width:
        if not any(map(is_word, rest)):
            # Such as "Table 1", which is no row if rows have no labels.
            return not is_word(below.cells[0])
        return _length(line) != width - 1
    return _length(line) < width - 1 and all(map(is_word, rest))


def _is_header(line: Line) -> bool:
    ends_in_word = is_word(line.cells[_length(line) - 1])
    return ends_in_word and (are_labels(line.cells[1:]) or len(line.cells) == 1)


def guess_labels(lines: list[Line], name: str, delimiter: str, is_short: bool) -> tuple[bool, bool]:
    """Return whether the rows have labels, and whether the columns have."""
    corner, *top = lines[0].cells
    side = [line.cells[0] for line in lines[1:]]
    first = f"{name}, line {lines[0].number}"
    if not side or not top:
        # One row or one column.
        is_labelled = is_word(corner) and not any(map(is_word, [*top, *side]))
        return is_labelled and bool(top), is_labelled and bool(side)
    has_side, has_top = are_labels(side), are_labels(top)
    body = [line.cells[1:] for line in lines[1:]]
    if (has_side and has_top) or "\\" in corner:
        return True, True
    if not corner:
        is_numbered = _count_up(side) and (has_top or _count_up(top))
        if not is_short:
            is_clear = has_side or has_top or is_numbered or top == side
        elif has_side:
            is_clear = _ascend(top)
        else:
            # In 1,200 the 1 is no label.
            has_thousands = delimiter == "," and all(len(x.cells[1]) == 3 for x in lines[1:])
            is_clear = is_numbered and not has_thousands
        if is_clear:
            return True, True
        cause = " is one cell short; delete it if it is a title," if is_short else ""
        raise ValueError(
            f"{first}{cause or ', column 1 is empty;'} fill in the cell, "
            "or pass labels='both' if the first line and the first column are labels"
        )
    if has_top:
        if labels.may_be_labels(corner, side) or labels.stand_out(side, body):
            warn(
                f"{name}: the column {brief(corner)} is read as counts, but looks like labels; "
                "pass labels='both' if it holds labels, or labels='columns' if it does not"
            )
        return False, True
    if has_side:
        is_header = labels.are_years(whole_numbers(top))
        if (
            is_header
            or labels.may_be_labels("", top)
            or _count_up(top)
            or labels.stand_out(top, body)
        ):
            warn(
                f"{first} is read as {'a header' if is_header else 'counts'}, but could be either; "
                "pass labels='both' if it is a header, or labels='rows' if it is not"
            )
        return True, is_header
    if is_word(corner):
        is_labelled = _ascend(top) and _ascend(side)
        return is_labelled, is_labelled
    rows = [line.cells for line in lines]
    if _may_head_two_columns(rows):
        warn(
            f"{first} is read as counts, but may be a header or the size of the table; "
            "pass labels='columns' if it is, or labels='none' if it is not"
        )
        return False, False
    columns = list(map(list, zip(*rows, strict=True)))
    for what, (cells, *others) in (("columns", rows), ("rows", columns)):
        is_numbered = (
            len(cells) > 2 and _count_up(cells) and not labels.may_be_labels("", others[0])
        )
        if is_numbered or labels.are_years(whole_numbers(cells)) or labels.stand_out(cells, others):
            warn(
                f"{name}: {brief(', '.join(cells))} is read as counts, but looks like labels; "
                f"pass labels={what!r} if the {what} have labels, or labels='none' if not"
            )
    return False, False


def _may_head_two_columns(rows: list[list[str]]) -> bool:
    """Such are the headings 0 and 1 of pandas, and the line ``m 2`` of 4ti2 and LattE."""
    first, *rest = rows
    has_larger = any(cell not in ("0", "1") for row in rest for cell in row)
    return len(rest) > 1 and (
        first == [str(len(rest)), "2"] or (first == ["0", "1"] and has_larger)
    )


def _ascend(cells: list[str]) -> bool:
    values = whole_numbers(cells)
    return len(values) > 1 and all(a < b for a, b in pairwise(values))


def _count_up(cells: list[str]) -> bool:
    values = whole_numbers(cells)
    return _ascend(cells) and values[0] <= 1 and values[-1] - values[0] < len(values)
