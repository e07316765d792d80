"""`portfolio`: the owner's monthly report."""
