// Zero goals are never a success.
// exit: 1
void nothing(void) {}
