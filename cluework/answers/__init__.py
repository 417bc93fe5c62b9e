"""One module for each question. Each drives the solver and gives a result that can become a document."""
