"""JSON that a person can read: neither one number a line nor one endless line."""

from __future__ import annotations

import json

_WIDTH = 120


def json_text(value: object, indent: int = 0, used: int = 0) -> str:
    """What fits on a line stays on it, and a list of plain values fills its lines.

    `used` counts the columns that a key has taken after the indent.
    """
    flat = json.dumps(value)
    if indent + used + len(flat) < _WIDTH or not value or not isinstance(value, dict | list | tuple):
        return flat
    inner, lines = indent + 2, []
    if isinstance(value, dict):
        for key, item in value.items():
            label = f"{json.dumps(str(key))}: "
            lines.append(label + json_text(item, inner, len(label)))
    elif any(isinstance(item, dict | list | tuple) for item in value):
        lines = [json_text(item, inner) for item in value]
    else:
        for text in map(json.dumps, value):
            if lines and inner + len(lines[-1]) + len(text) + 2 < _WIDTH:
                lines[-1] += f", {text}"
            else:
                lines.append(text)
    body = ",\n".join(" " * inner + line for line in lines)
    return f"{flat[0]}\n{body}\n{' ' * indent}{flat[-1]}"
