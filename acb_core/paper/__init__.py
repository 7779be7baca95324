"""The paper: its claims, its published figures, and the report that checks them."""
