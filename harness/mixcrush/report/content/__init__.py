"""What the HTML report says, worked out from runs. The templates only word it."""
