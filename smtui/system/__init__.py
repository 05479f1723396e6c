"""What smtui asks of the machine: files, memory, threads, and the limits on input."""
