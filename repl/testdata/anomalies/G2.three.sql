-- A cycle of three: a misses b's write, c sees it, and c misses a's write.
-- proof: a: saw|2|70
-- proof: c: saw|1|50
-- proof: c: saw|2|75
-- proof: end|1|0
a: begin
a: select 'saw', * from stock;
b: begin
b: update stock set qty = qty + 5 where id = 2;
b: commit
c: begin
c: select 'saw', * from stock;
c: commit
a: update stock set qty = 0 where id = 1;
a: commit
select 'end', * from stock;
