"""Edit notebooks as a reader would."""

FIGURE = "57_fig07_corridor_and_disc"


def edit(pair, half, old, new):
    assert old in pair.path(half).read_text(encoding="utf-8")
    pair.path(half).write_text(
        pair.path(half).read_text(encoding="utf-8").replace(old, new), encoding="utf-8"
    )


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def append_cell(pair, source):
    with pair.path("py").open("a", encoding="utf-8") as file:
        file.write(f"\n\n# %%\n{source}\n")
