#pragma once

#include "core/geometry/meeting.h"
