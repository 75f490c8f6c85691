"""Keeps the password of a store's address out of all that is shown."""

import re

# A password may hold an unescaped @ or /, so it runs to the last @.
_IN_ADDRESS = re.compile(r"^\w+://[^:/@]*:(.+)@", re.DOTALL)
_IN_QUERY = re.compile(r"(password=)[^&\s]+", re.IGNORECASE)


def hide_passwords(text: str, *stores: str) -> str:
    for store in stores:
        if found := _IN_ADDRESS.match(store):
            text = text.replace(f":{found[1]}@", ":***@")
    return _IN_QUERY.sub(r"\1***", text) if any(_IN_QUERY.search(store) for store in stores) else text
