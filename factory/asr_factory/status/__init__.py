"""What a carer sees of a listening box: the status page and the self-test."""
