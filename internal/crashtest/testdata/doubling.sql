# Bucket splits and directory doubling, by winners and by a loser.
.option cache=16
create hash table h order 4
{{range $i := 40}}{{if every 5 $i}}begin
{{end}}insert {{$i}} {{$i}} into h
{{if every 5 (add $i 1)}}commit
{{end}}{{end}}
a: begin
{{range $i := 30}}a: insert {{add $i 100}} 'loser' into h
{{end}}
{{range $i := 6}}delete {{$i}} from h
{{end}}
