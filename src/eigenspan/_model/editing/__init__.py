"""The one editor of descriptions, which `with_values`, `tune`, `sweep` and the app all use."""
