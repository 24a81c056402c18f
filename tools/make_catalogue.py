"""Write the table of sections, if every row passes its checks. See docs/sections.md to run it.

The table is shipped, rather than its sources required, because between them they need pandas,
Shapely and Triangle, and because a model must not change its answer when they are upgraded.
"""

from collections import Counter
from pathlib import Path

from catalogue import american, checks, european

from eigenspan._model.sections.names import key_of
from eigenspan._model.sections.shapes import SectionProperties

TARGET = Path(__file__).parent.parent / "src/eigenspan/_model/sections/catalogue.csv"


def keys_of(row):
    return [*dict.fromkeys(map(key_of, (row.name, *row.other_names)))]


def line(row):
    key, *others = keys_of(row)
    density = f"{row.density:.5g}" if row.density else ""
    values = (f"{value:.5g}" for value in row.geometry)
    return ",".join((key, " ".join(others), row.name, row.standard, density, *values))


def main():
    steel = [*european.steel(), *american.steel()]
    rows = [*steel, *american.lumber()]
    uses = Counter(key for row in rows for key in keys_of(row))
    faults = [f"{key} names {count} sections." for key, count in uses.items() if count > 1]
    if faults := faults + checks.mismatches(steel):
        raise SystemExit("\n".join(faults))
    heading = ",".join(("key,other_keys,name,standard,density", *SectionProperties._fields))
    TARGET.write_text("\n".join((heading, *map(line, rows), "")), "utf-8", newline="\n")
    print(f"Wrote {len(rows)} sections, under {len(uses)} names.")


if __name__ == "__main__":
    main()
