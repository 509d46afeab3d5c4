"""What a policy is, how its answers are checked, and the parts that policies are built from."""
