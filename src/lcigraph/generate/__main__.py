"""`python -m lcigraph.generate`, at the top of a checkout, rewrites the generated files."""

from pathlib import Path

from lcigraph.generate import generated_files

for name, text in generated_files().items():
    path, data = Path(name), text.encode()
    if not path.exists() or path.read_bytes() != data:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        print("wrote", name)
