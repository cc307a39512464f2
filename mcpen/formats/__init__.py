"""Reading files into model objects, and writing them back.

Each of these imports only from those after it: `sources` (instances); `plans`, `pairs`, `votes` and
`export`; `geo`; `tabular`; then `output`, `limits` and `diagnostics`.
"""
