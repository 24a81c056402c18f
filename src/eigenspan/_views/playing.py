"""Plotly's own animation, which works in a notebook."""

from typing import Any

from eigenspan._views.canvas import Figure

_FRAME_MILLISECONDS = 70


def with_play_buttons(figure: Figure, frames: list[dict[str, Any]], cycles: int) -> Figure:
    """Plotly cannot loop, so Play lists the frames so many times."""
    pace = {
        "frame": {
            "duration": _FRAME_MILLISECONDS,
            "redraw": "scene" in figure["layout"] or "layout" in frames[0],
        },
        "transition": {"duration": 0},
        "mode": "immediate",
    }
    buttons = [
        {
            "label": "Play",
            "method": "animate",
            "args": [[frame["name"] for frame in frames] * cycles, pace],
        },
        {"label": "Pause", "method": "animate", "args": [[None], pace]},
    ]
    menu = {
        "type": "buttons",
        "direction": "right",
        "buttons": buttons,
        "x": 1,
        "xanchor": "right",
        "y": 1,
        "yanchor": "bottom",
        "pad": {"b": 24},  # clear of a panel's heading
        "showactive": False,
    }
    return {**figure, "layout": {**figure["layout"], "updatemenus": [menu]}, "frames": frames}
