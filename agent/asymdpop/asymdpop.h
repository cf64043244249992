#pragma once

#include "agent/asymdpop/gnle.h"
#include "agent/asymdpop/tsps_mbes.h"
#include "common/tree/strategy.h"

// This folder is the algorithm of Deng, Chen, Chen, Zhang and Jiang, "AsymDPOP: Complete Inference
// for Asymmetric Distributed Constraint Optimization Problems" (arXiv 1905.11828). Its comments
// cite the lines of that paper's pseudo code. Read it in this order:
//
//   inference_node.cpp       One node: tables go up the tree, and values come down.
//   gnle.cpp                 Algorithm 1, which decides what a node joins and eliminates.
//   tsps_mbes.cpp            Algorithm 3, which decides the same with smaller tables.
//   utility_propagation.cpp  Carries out either decision on cells.
//   value_propagation.cpp    Algorithm 2.
//
// docs/algorithm.md lists where the code departs from the paper's text, and why.
namespace asymdpop {

inline constexpr AlgorithmTraits kAsymDpop{.name = "asymdpop",
                                           .has_forecast = true,
                                           .schedule = schedule_tsps_mbes,
                                           .has_foreseeable_exposure = true};

inline constexpr AlgorithmTraits kGnle{.name = "gnle",
                                       .has_forecast = true,
                                       .schedule = schedule_gnle,
                                       .stand_in = &kAsymDpop,
                                       .has_foreseeable_exposure = true};

}  // namespace asymdpop
