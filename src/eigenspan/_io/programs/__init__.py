"""Frame3DD, Pynite and OpenSees."""
