"""table.md, from the records in counts.json."""

from cases import EMBEDDED, KINDS, cases

HEADINGS = {
    "matrices": "Matrices",
    "lines": "Up to lines",
    "automorphisms": "and automorphisms",
    "transposition": "and transposition",
}
EMBEDDING_HEADINGS = {"rotations": "Rotations", "classes": "Up to isomorphism"}
# Bennett, Grannell and Griggs, Glasgow Mathematical Journal.
PUBLISHED = {"biembeddings from H(5;3)": 2408}


def table(records):
    lines = ["# The census", "", "[README.md](README.md) explains the columns."]
    for kind in KINDS:
        lines += ["", f"## {kind.capitalize()}", "", *_head("Array", HEADINGS)]
        lines += [_row(c.notation, c.name, records, HEADINGS) for c in cases() if c.kind == kind]
    lines += ["", "## Biembeddings", "", *_head("From", EMBEDDING_HEADINGS)]
    for n, name in EMBEDDED.items():
        lines.append(_row(f"H({n};3), on {6 * n + 1} points", name, records, EMBEDDING_HEADINGS))
    return "\n".join(lines) + "\n"


def _head(first, headings):
    names = first, *headings.values(), "Found by", "Confirmed by"
    return [f"| {' | '.join(names)} |", "|---|" + "--:|" * len(headings) + "---|---|"]


def _row(label, name, records, keys):
    if "method" not in (record := records.get(name, {})):
        cells = [""] * len(keys) + ["not counted", ""]
    else:
        cells = ["" if record[key] is None else f"{record[key]:,}" for key in keys]
        is_published = name in PUBLISHED and PUBLISHED[name] == record["classes"]
        seconds = record["confirmed_by"] + ["the published count"] * is_published
        cells += [record["method"], ", ".join(seconds) or "none"]
    return f"| {' | '.join([label, *cells])} |"
