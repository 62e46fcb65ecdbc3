"""Reading a flight log, finding its legs, replaying the experiment on one, and fitting the channel."""
