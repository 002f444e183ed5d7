// A whole job, from a case to its result file. Needs the `study` or the `compiled` component.
#pragma once

#include <undular/study/study.hpp>
#include <undular/undular.hpp>

#if !defined(UNDULAR_COMPILED)
#include <undular/study/read/reading.hpp>
#include <undular/study/run/running.hpp>
#include <undular/study/site/prepare.hpp>
#include <undular/study/site/waves.hpp>
#endif
