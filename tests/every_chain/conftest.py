"""The referees assert too, and their failures should show the values."""

import pytest

pytest.register_assert_rewrite("physics_by_hand", "written_solutions")
