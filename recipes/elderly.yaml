# The general model, then the corpora's older speakers. `adapt` takes the last step, to the person.
extends: default
ageing: {min_age: 55}
