-- Read skew between two searches: a counts the same row as small and as large.
-- proof: a: small|2
-- proof: a: large|1
a: begin
b: begin
a: select 'small', count(*) from stock where qty < 100;
b: update stock set qty = 500 where qty = 50;
b: commit
a: select 'large', count(*) from stock where qty >= 100;
a: commit
