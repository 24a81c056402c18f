"""The command line. It imports the library only inside commands, so that help is quick."""
