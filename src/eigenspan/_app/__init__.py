"""The local web app: a thin front on the library, which holds no mechanics."""
