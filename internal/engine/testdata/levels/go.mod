module levels

go 1.26
