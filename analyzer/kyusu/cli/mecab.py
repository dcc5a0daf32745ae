"""`kyusu mecab`."""

from kyusu.cli.original import original_command

command = original_command("mecab", "Stand in for MeCab's program, with its flags and rc files.")
