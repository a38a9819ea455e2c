{"v":1,"kind":"end","run":"7062f742-7bb8-46e7-b5de-9e085864703b","epoch":1797866074594,"step":3,"status":"converged","no_bills":true}
