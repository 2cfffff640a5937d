"""The field tables, code lists and data types from which everything else follows."""
