"""`kyusu chasen`."""

from kyusu.cli.original import original_command

command = original_command("chasen", "Stand in for ChaSen's program, with its flags and rc files.")
