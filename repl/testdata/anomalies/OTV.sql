-- Observed transaction vanishes: c sees one of b's two writes, then misses the other.
-- proof: c: first|1|52
-- proof: c: second|2|71
a: begin
b: begin
c: begin
a: update stock set qty = 51 where id = 1;
a: update stock set qty = 71 where id = 2;
b: update stock set qty = 52 where id = 1;
a: commit
c: select 'first', * from stock where id = 1;
c: select 'second', * from stock where id = 2;
b: update stock set qty = 72 where id = 2;
b: commit
c: commit
