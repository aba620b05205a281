#!/usr/bin/env bash
# decode.sh DATA OUTPUT
# Decodes each utterance of the Kaldi data folder DATA alone, and writes OUTPUT/text and OUTPUT/lat.ark.
{% if reads_audio %}
# DATA has a wav.scp, with or without segments, or else a feats.scp of cepstra made with mfcc.conf.
{% elif finished %}
# Kaldi cannot compute this model's features. DATA has the feats.scp that `asr-factory export --corpus` writes.
{% else %}
# DATA has a feats.scp of the kind that the model was trained on.
{% endif %}
# The programs of Kaldi and OpenFst must be on the PATH.
set -euo pipefail
export LC_ALL=C
unset CDPATH

if [ $# -ne 2 ]; then
  echo "usage: $0 DATA OUTPUT" >&2
  exit 2
fi
mkdir -p -- "$2"
model=$(cd -- "$(dirname -- "$0")" && pwd)
data=$(cd -- "$1" && pwd)
out=$(cd -- "$2" && pwd)
if [ "$out/text" -ef "$data/text" ]; then
  echo "$0: OUTPUT/text would replace the transcripts of DATA. Choose another OUTPUT." >&2
  exit 2
fi

scale={{ "%.6g" % (1 / settings.lm_weight) }}
search=(--acoustic-scale=$scale --beam={{ settings.beam }} --max-active={{ [settings.max_active, 200] | max }} --allow-partial=true)

frames() {
{% if reads_audio %}
  if [ -f "$data/wav.scp" ] && [ -f "$data/segments" ]; then
    extract-segments "scp:$data/wav.scp" "$data/segments" ark:- | compute-mfcc-feats --config="$model/mfcc.conf" ark:- ark:-
  elif [ -f "$data/wav.scp" ]; then
    compute-mfcc-feats --config="$model/mfcc.conf" "scp:$data/wav.scp" ark:-
  else
    copy-feats "scp:$data/feats.scp" ark:-
  fi
{% else %}
  copy-feats "scp:$data/feats.scp" ark:-
{% endif %}
}

{% if finished %}
frames > "$out/feats.ark"
{% else %}
frames > "$out/frames.ark"
{% if sliding %}
copy-feats "ark:$out/frames.ark" ark,t:- | awk -f "$model/subtract_mean.awk" |
{% else %}
# The mean of the whole clip, as with apply-cmvn, which would stop at a clip that has no frames.
apply-cmvn-sliding --center=true --cmn-window={{ window }} "ark:$out/frames.ark" ark:- |
{% endif %}
  splice-feats $(cat "$model/splice_opts") ark:- ark:- | transform-feats "$model/final.mat" ark:- "ark:$out/feats.ark"
{% endif %}

fstcompile --isymbols="$model/phones.txt" --osymbols="$model/words.txt" "$model/L_disambig.txt" |
  fstarcsort --sort_type=olabel > "$out/L_disambig.fst"
fstcompile --isymbols="$model/words.txt" --osymbols="$model/words.txt" "$model/G.txt" |
  fstarcsort --sort_type=ilabel > "$out/G.fst"
# Transitions belong to the acoustic model, and take its scale.
compile-graph --read-disambig-syms="$model/disambig.int" --transition-scale=$scale --self-loop-scale=$scale \
  "$model/tree" "$model/final.mdl" "$out/L_disambig.fst" "$out/G.fst" "$out/HCLG.fst"

{% if adapts %}
gmm-decode-faster "${search[@]}" "$model/final.alimdl" "$out/HCLG.fst" "ark:$out/feats.ark" ark:/dev/null ark:- |
  ali-to-post ark:- ark:- | weight-silence-post 0 {{ silences }} "$model/final.mdl" ark:- "ark:$out/post.ark"
gmm-est-basis-fmllr --fmllr-min-count=10 \
  "$model/final.mdl" "$model/fmllr.basis" "ark:$out/feats.ark" "ark:$out/post.ark" "ark:$out/trans.ark"
transform-feats "ark:$out/trans.ark" "ark:$out/feats.ark" ark:- |
{% else %}
copy-feats "ark:$out/feats.ark" ark:- |
{% endif %}
  gmm-latgen-faster "${search[@]}" --lattice-beam=4 \
    "$model/final.mdl" "$out/HCLG.fst" ark:- "ark:$out/lat.ark" "ark,t:$out/words.int"

awk 'NR == FNR { word[$2] = $1; next } { for (i = 2; i <= NF; i++) $i = word[$i]; print }' \
  "$model/words.txt" "$out/words.int" > "$out/text"
