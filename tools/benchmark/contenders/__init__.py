"""Programs that draw frames on request, each in a process of its own."""
