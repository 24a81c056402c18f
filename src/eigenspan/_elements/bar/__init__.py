"""The bar: a member that bends in one plane, or a strip of a plate."""
