package witness

var Machines = machines
