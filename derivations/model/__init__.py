"""Plain, frozen, validated descriptions of a network. No formula lives here."""
