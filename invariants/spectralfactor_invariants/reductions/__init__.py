"""A checker for each reduction to the paper's problem."""
