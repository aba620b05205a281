# Reads and writes a Kaldi archive of matrices as text. From each frame it subtracts the mean of a sliding window,
# in which loud frames count more, and which is drawn toward the mean of the training data.
BEGIN {
  split("{{ prior }}", prior, " ")
  prior_frames = {{ mean.prior_frames }}; loudness = {{ mean.loudness }}
  behind = {{ mean.behind }}; ahead = {{ mean.ahead }}
}

function add(frame, sign,   d, share) {
  if (frame < 0 || frame >= count) return
  share = sign * weight[frame]
  total += share
  squares += share * weight[frame]
  for (d = 1; d <= size; d++) sum[d] += share * value[frame * size + d]
}

function finish(   now, d, effective, strength, mean) {
  total = squares = 0
  for (d = 1; d <= size; d++) sum[d] = 0
  for (now = -ahead; now < count; now++) {
    add(now + ahead, 1)
    add(now - behind - 1, -1)
    if (now < 0) continue
    effective = total * total / squares
    printf "\n"
    for (d = 1; d <= size; d++) {
      strength = d == 1 && loudness ? 0 : prior_frames
      mean = (effective * sum[d] / total + strength * prior[d]) / (effective + strength)
      printf " %.7g", value[now * size + d] - mean
    }
  }
  print " ]"
}

$2 == "[" {
  count = 0
  if (NF == 2) printf "%s [", $1
  next
}

{
  size = NF - ($NF == "]")
  for (d = 1; d <= size; d++) value[count * size + d] = $d + 0
  weight[count++] = exp(loudness * $1)
  if ($NF == "]") finish()
}
