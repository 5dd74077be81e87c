package fault // want `so broken did not check this package: defect \(fault\)`
