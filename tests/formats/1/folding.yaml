native: {i: iː}
foreign: {x: k}
neighbours: {ɒ: [ɑː, ɔː]}
porting: {ɹ: r}
